"""Slow, plain versions of each kernel, written from the definitions."""
