"""The networks of phones that the decoder is given."""
