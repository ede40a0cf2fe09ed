"""This package fills a catalogue with a Home Assistant's devices, areas, floors and music."""
