"""The office: a process for all that the bench can do without, so that none of it holds it up."""
