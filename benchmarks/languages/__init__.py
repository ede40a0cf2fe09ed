"""Spanish, German and French."""
