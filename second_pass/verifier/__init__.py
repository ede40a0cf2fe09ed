"""A second opinion on the few best candidates."""
