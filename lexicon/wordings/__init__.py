"""The other ways in which callers word an entry: in part, in another order, by a nickname, with words added."""
