"""Measurements of `second_pass/`."""
