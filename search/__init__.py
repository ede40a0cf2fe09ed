"""The main path, from audio or text to matches."""
