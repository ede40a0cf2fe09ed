"""Whisper base, with a phone head."""
