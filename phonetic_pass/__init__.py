"""This layer holds audio, the acoustic model and the free phone recogniser."""
