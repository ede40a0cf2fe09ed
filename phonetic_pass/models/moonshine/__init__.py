"""Moonshine base, with a phone head."""
