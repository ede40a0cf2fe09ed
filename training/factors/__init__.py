"""Fitting the factors, on the `tune` parts. Each module prints the values for the file that names it."""
