"""The HTTP server: the JSON API, the page and the metrics."""
