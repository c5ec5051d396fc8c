"""The commands that test a rig: `doctor` and `commission`."""
