"""The three kinds of load frame, and the register maps of a controller."""
