"""This package holds the acoustic models. Each turns samples into the scores of `phonetic_pass/scores.py`."""
