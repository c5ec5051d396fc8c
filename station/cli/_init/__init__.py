"""A new bench's folder: its settings, the examples, and the files that start it at boot."""
