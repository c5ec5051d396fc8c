"""Labels: their text, their layout, and the same as ZPL."""
