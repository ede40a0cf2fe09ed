"""Wyoming, by which Home Assistant reaches a speech recogniser."""
