"""Running the steps of one cycle and gathering its evidence. Begin with `_sequencer.py`."""
