"""The recipes that make every shipped model file."""
