"""Measurements of `index/`."""
