"""Work for another process, which can import this and cannot import a file of tests."""

import logging
import time


def cut_short(scratch):
    try:
        scratch.touch()
        yield scratch
        time.sleep(600)
    finally:
        logging.getLogger(__name__).error("A cycle has no verdict")
        scratch.unlink()
