"""The recipe of the letter-to-sound model."""
