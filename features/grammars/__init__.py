"""Searching speech for the sentences of a grammar."""
