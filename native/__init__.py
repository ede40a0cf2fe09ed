"""What is made for the machine at hand: kernels' code, and the cache. It is in the lowest layer, since all use it."""
