"""The word graph: continuous speech as a network for the decoder."""
