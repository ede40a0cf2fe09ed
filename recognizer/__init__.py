"""Phonodex."""
