"""The phones of spoken words, from dictionaries and from guesses."""
