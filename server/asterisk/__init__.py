"""AEAP, by which Asterisk reaches a speech recogniser."""
