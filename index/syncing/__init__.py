"""Bringing a catalogue into step with its source, by applying only the differences."""
