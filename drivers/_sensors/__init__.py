"""Indicators and thermometers."""
