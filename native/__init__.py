"""The lowest layer holds the kernels' runtime, the cache, and the check for cancellation, which all others use."""
