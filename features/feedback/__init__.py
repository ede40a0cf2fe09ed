"""Learning from callers: a confirmed call teaches how its entry is said."""
