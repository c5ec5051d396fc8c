"""A lot's inspection certificate."""
