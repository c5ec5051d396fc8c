"""Lots, their labels, and QA's decisions."""
