"""Wyoming is the protocol by which Home Assistant reaches a speech recogniser."""
