"""The hash-chained journal, which is the truth. Begin with `_chain.py`."""
