"""The demo: an ordinary station, wired to a simulated bench."""
