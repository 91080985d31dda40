"""Models in state-space form."""
