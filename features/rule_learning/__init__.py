"""Learning phonological rules from recordings."""
