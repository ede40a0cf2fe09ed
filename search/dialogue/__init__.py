"""Dialogues: one entry is found by several of its parts, which may be said over several turns."""
