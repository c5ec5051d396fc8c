"""Records, their exports, and the figures drawn from them."""
