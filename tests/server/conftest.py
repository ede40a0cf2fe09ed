from servers import hold, leeds, places, serve, server_loop, staff  # noqa: F401
