"""What callers really say: a part of a name, in any order, inside a sentence, or something that is nearly listed."""
