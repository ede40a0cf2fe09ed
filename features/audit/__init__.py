"""The audit of a catalogue: what callers will confuse or miss, found from its pronunciations alone."""
