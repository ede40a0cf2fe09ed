"""Baseforms: pronunciations that are learnt from frame scores, and the distance between two of them."""
