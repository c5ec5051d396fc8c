"""Templates, with text and numbers in the reader's language."""

import json
import math
from functools import cache
from pathlib import Path

from fastapi import Request
from fastapi.responses import HTMLResponse
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from station.exchange import limits_text, spelled
from station.language import (
    CHECK_RESULTS,
    COLOURS,
    DECISIONS,
    DISPOSITIONS,
    FLAGS,
    LANGUAGES,
    LOT_DETAILS,
    LOT_STATES,
    OCCASIONS,
    OUTCOMES,
    PRESS_STATES,
    PURPOSES,
    ROLES,
    STUDIES,
    Language,
    answer_word,
)
from station.methods import drawn_sizes
from station.model import NELSON_RULES, Role, User
from station.reports import address_of
from station.web._access._peer import is_local
from station.web._access._roles import is_at_the_bench
from station.web._presentation._guidance import alarm_text
from station.web._presentation._help import help_for
from station.web._presentation._labels import by_labels
from station.web._presentation._presses import standing_of
from station.web._presentation._symbols import symbolic
from station.web._site import base_site_of, language_of

SYMBOLS = {"pass": "✓", "fail": "✕", "invalid": "!", "aborted": "■", "interrupted": "!"}


def render(
    request: Request, template: str, user: User | None, *, status: int = 200, **values: object
) -> HTMLResponse:
    site = base_site_of(request)
    extra = site.extension_folder / "templates" if site.extension_folder else None
    page = _environment(language_of(request), extra).get_template(template)
    html = page.render(
        request=request,
        user=user,
        station=site.store.station,
        label=site.store.label,
        plant=site.plant,
        takes_benches=site.takes_benches,
        at_the_bench=is_at_the_bench(request),
        has_printer=site.printer is not None,
        decides=not site.store.joined,
        hidden_methods=site.quality.hidden_methods,
        is_being_set_up=bool(user and user.may(Role.ADMIN) and site.is_being_set_up),
        **values,
    )
    return HTMLResponse(html, status, {"Cache-Control": "no-store"})


def render_alone(request: Request, template: str, **values: object) -> HTMLResponse:
    """A page with no station behind it."""
    page = _environment(language_of(request), None).get_template(template)
    bare = {"user": None, "label": "Gauge Station", "has_printer": False, "is_being_set_up": False}
    return HTMLResponse(
        page.render(request=request, at_the_bench=is_local(request), **bare, **values)
    )


@cache
def _environment(language: Language, extra: Path | None) -> Environment:
    own = Path(__file__).parents[1] / "templates"
    environment = Environment(
        loader=FileSystemLoader([own, extra] if extra else own),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        auto_reload=False,
    )
    environment.globals.update(
        _=lambda text, /, **values: symbolic(language.text(text, **values)),
        address_of=address_of,
        drawn_sizes=drawn_sizes,
        help_for=help_for,
        alarm_text=lambda alarm: alarm_text(alarm, language),
        language=language,
        LANGUAGES=LANGUAGES,
        OUTCOMES=OUTCOMES,
        COLOURS=COLOURS,
        FLAGS=FLAGS,
        ROLES=ROLES,
        STUDIES=STUDIES,
        OCCASIONS=OCCASIONS,
        DECISIONS=DECISIONS,
        DISPOSITIONS=DISPOSITIONS,
        answer_word=answer_word,
        LOT_DETAILS=LOT_DETAILS,
        LOT_STATES=LOT_STATES,
        NELSON_RULES=NELSON_RULES,
        SYMBOLS=SYMBOLS,
        PURPOSES=PURPOSES,
        CHECK_RESULTS=CHECK_RESULTS,
        PRESS_STATES=PRESS_STATES,
        standing_of=lambda press: language.say(standing_of(press)),
    )
    environment.filters.update(
        t=lambda text: symbolic(language.text(text)),
        symbols=symbolic,
        as_json=json.dumps,  # In the order given, which tojson does not keep.
        translated=lambda terms: {key: language.text(text) for key, text in terms.items()},
        spelled=lambda found: spelled(found, language),
        limits=lambda limit: limits_text(limit, language),
        say=lambda message: symbolic(language.say(message)),
        by_labels=lambda message: symbolic(by_labels(message, language)),
        plainly=lambda message: symbolic(language.plainly(message)),
        grouped=lambda count: f"{count:,}".replace(",", "\u202f"),
        # Rounded down, so that a yield with any fail never reads as 100 %.
        percent=lambda share: f"{language.number(math.floor(share * 1000 + 1e-9) / 10, 1)}\u00a0%",
        cited=language.cited,
        minute=language.minute,
        number=language.number,
        working=lambda text: symbolic(language.dated(language.working(text))),
        day=language.day,
        ago=language.ago,
        time=language.time,
    )
    return environment
