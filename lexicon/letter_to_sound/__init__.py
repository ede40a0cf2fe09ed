"""The phones of words that no dictionary has."""
