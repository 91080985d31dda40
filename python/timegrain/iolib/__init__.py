"""Summaries and saved results, under the paths that statsmodels gives them."""
