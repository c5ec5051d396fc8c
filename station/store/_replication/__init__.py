"""A bench forwards its journal, and pulls what its plant publishes."""
