"""Tries each device without moving anything, and names what is likely wrong."""
