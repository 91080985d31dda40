"""Models whose parameters follow a hidden Markov chain."""
