"""The contract's methods, whatever protocol carries them."""
