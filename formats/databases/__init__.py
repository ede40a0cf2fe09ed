"""Entries from the rows of an SQL query."""
