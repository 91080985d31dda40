"""A user's series, regressors and options, checked and held as named records."""
