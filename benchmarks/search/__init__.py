"""Measurements of `search/`."""
