"""The commands that need no station: plans, samples, studies and assembly."""
