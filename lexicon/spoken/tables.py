"""The spelling alphabet, under the name by which `lexicon/wordings/` imports it."""

from phonodex.languages.en.abbreviations import SPELLING_ALPHABET

__all__ = ["SPELLING_ALPHABET"]
