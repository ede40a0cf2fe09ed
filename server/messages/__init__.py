"""The API's objects as the contract's messages, and back."""
