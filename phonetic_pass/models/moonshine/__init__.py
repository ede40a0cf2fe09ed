"""This package holds Moonshine base and its phone head."""
