"""What a user could choose instead."""
