"""The encoders. Each turns samples into the scores of `phonetic_pass/scores.py`."""
