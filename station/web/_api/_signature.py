"""A signature is the signer's password, given with the request."""

from collections.abc import Callable
from functools import partial

from anyio import from_thread
from fastapi import Request

from station.model import User
from station.quality import password_of
from station.web._site import Site


def signature_of(site: Site, request: Request, user: User, password: str) -> Callable[[], None]:
    """Gives the password check. Only it waits in the queue of attempts, not what follows it."""
    check = password_of(site.store, user, password)
    return partial(from_thread.run, site.passwords.attempt, request, user.name, check)
