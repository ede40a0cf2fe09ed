"""`fold`, under the name by which `features/spelling/` imports it."""

from phonodex.languages.characters import fold

__all__ = ["fold"]
