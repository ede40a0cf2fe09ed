"""A catalogue of what a Home Assistant has: its devices, areas, floors and music."""
