"""Grammars: from Home Assistant's templates or JSGF to an automaton of words and slots."""
