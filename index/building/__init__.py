"""Building a catalogue in bulk."""
