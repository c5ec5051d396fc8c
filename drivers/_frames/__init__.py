"""Load frames."""
