"""Plots and web pages. A result imports these only when it is asked to draw itself."""
