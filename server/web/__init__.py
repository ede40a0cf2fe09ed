"""The HTTP server: the page and the metrics."""
