"""The signals that end a process of ours."""

import signal

# SIGBREAK is how Windows stops a service; SIGHUP is a closed terminal.
ENDINGS = [
    getattr(signal, name)
    for name in ("SIGINT", "SIGTERM", "SIGBREAK", "SIGHUP")
    if hasattr(signal, name)
]
