"""Phones, entries, catalogue files, written to spoken, and letter to sound."""
