"""A stand-in for ``statsmodels.tsa``, with its module paths, names and conventions."""
