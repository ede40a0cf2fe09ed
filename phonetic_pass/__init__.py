"""Audio, the acoustic model and the free phone recogniser."""
