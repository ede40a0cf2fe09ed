"""What is particular to each language, in a folder of its own."""
