from servers import leeds, places, serve, server_loop, staff  # noqa: F401
