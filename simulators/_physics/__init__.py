"""The pieces, the ram and the indicator, as they truly are."""
