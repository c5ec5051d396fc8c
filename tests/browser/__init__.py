"""The pages in a real browser. A package, so that its files can share one Chromium."""
