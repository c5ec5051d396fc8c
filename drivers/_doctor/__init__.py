"""Finds what is likely wrong with each device, without moving anything. Begin at `examine`."""
