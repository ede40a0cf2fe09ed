"""Measuring recognition on the user's own recordings."""
