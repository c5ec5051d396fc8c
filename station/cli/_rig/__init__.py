"""The commands that test a rig: `doctor`, `commission` and `replay`."""
