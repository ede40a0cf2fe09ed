"""From the triples that were heard to a shortlist."""
