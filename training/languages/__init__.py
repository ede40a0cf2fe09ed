"""The recipe for a language other than English."""
