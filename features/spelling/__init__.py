"""Spelt speech: the letter recogniser, and the evidence that ranks its spellings."""
