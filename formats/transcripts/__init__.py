"""Other recognisers' transcripts: reading the speech in them, and writing it back changed and the rest untouched."""
