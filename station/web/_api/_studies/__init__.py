"""Gauge studies, at the bench or from a file."""
