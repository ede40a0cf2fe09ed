"""Measurements of `formats/`."""
