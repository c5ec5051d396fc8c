"""Vega-Lite specifications. One serves a page and a PDF alike."""
