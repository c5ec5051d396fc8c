"""Serial ports, and the link to indicators that speak text."""
