"""Catalogue files: reading them as people have them, and writing entries out."""
