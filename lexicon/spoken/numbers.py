"""Numbers' words, under the name by which `lexicon/wordings/` and `features/grammars/` import them."""

from phonodex.languages.en.numbers import as_ordinal, cardinal

__all__ = ["as_ordinal", "cardinal"]
