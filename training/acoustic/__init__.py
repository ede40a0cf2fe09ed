"""The recipe of the phone head, and of the updates to the encoder and decoder."""
