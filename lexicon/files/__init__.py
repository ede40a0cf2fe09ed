"""Catalogue files."""
