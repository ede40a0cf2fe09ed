"""Measurements of `server/`."""
