"""The commands that work on a station's database."""
