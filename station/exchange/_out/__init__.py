"""Writes records for other programs."""
