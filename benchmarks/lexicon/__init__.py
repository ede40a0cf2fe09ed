"""Measurements of `lexicon/`."""
