"""What every subject needs: errors, checks of arguments, results, progress and threads."""
