"""Reading files, writing them, and saving state."""
