"""Fits the model of `link` on the tune parts of the shared transcripts."""
