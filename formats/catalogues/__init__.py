"""Catalogue files: finding their format, and a reader for each that is not a table."""
