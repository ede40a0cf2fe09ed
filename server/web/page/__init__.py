"""The page from which a catalogue is tried and kept, and the calls behind it, which are no part of the contract."""
