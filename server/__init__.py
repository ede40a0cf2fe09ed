"""The gRPC service, its client and the page."""
