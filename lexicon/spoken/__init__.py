"""Written to spoken."""
