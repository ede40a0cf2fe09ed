"""Linking: finding a catalogue's entries in a transcript, and putting their spelling right."""
