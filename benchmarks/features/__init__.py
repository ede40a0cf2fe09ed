"""Measurements of `features/`."""
