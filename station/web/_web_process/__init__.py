"""The web process serves all but the bench's own routes, so that they cannot delay the bench.

`_process.py` starts and watches it, `_relay.py` passes it requests, and `_line.py` its calls back.
"""
