"""Choosing a job, and its state while it is active. Begin with `_job_keeper.py`."""
