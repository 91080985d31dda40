"""Helpers for dates."""
