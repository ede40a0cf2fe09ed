"""Measurements of `phonetic_pass/`."""
