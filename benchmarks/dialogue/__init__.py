"""Measurements of dialogues."""
