"""What a certificate says of the means of measurement, and of how sure their values are."""

from collections.abc import Collection, Iterable, Iterator
from decimal import Decimal

from station.language import Language
from station.methods import Setup
from station.model import Tooling, term
from station.quality import Fitted
from station.reports._layouts._report import Block, Grid, Text, joined


def calibration_of(tool: Tooling, language: Language) -> str:
    day = language.day(tool.calibrated_on) if tool.calibrated_on else None
    until = language.text(term("valid until {day}"), day=language.day(tool.calibration_due))
    return joined(tool.certificate, day, until, by=", ")


def devices(fitted: Iterable[Fitted], language: Language) -> Iterator[Block]:
    _, rows, vacant = language.text, [], []
    for post, device, version in dict.fromkeys(fitted):
        if device is None:
            vacant.append(language.say(post.title))
            continue
        limit = f"± {language.number(device.errors.limit)} {_(device.errors.unit)}"
        name = joined(f"{device.id} v{version}", device.name, by=", ")
        papers = calibration_of(device, language)
        rows.append([language.say(post.title), name, device.serial_number, papers, limit])
    if rows:
        header = (_("Serves as"), _("Device"), _("Serial number"), _("Calibration"))
        yield Grid((*header, _("Limit of error")), rows, (4,))
    if vacant:
        what = "; ".join(vacant)
        yield Text(_("Not registered, so with no calibration on record: {what}.", what=what))


def sureness(
    setup: Setup, expanded_mm: Collection[Decimal | None], language: Language
) -> Iterator[Block]:
    """`expanded_mm` has each U of the parts, and None for one whose budget lacked an input."""
    _, recipe = language.text, setup.recipe
    if setup.influences is None:
        return
    if recipe.wants_proof:
        rule = _("Decision rule: ISO 14253-1; a part passes if it is 95 % sure to conform.")
    elif recipe.guard_band:
        rule = _("Decision rule: a guard band of the rig's uncertainty u.")
    else:
        rule = _("Decision rule: a value within its limits passes, with no guard band.")
    what = _(setup.plan.limits[0].label)
    if None in expanded_mm:
        size = _(
            "The uncertainty of {what} is not stated: not all its inputs are known.", what=what
        )
    else:
        size = _(
            "Expanded uncertainty of {what} (k = 2): at most {u} mm.",
            what=what,
            u=language.number(max(each for each in expanded_mm if each)),
        )
    yield Text(f"{size} {rule}")
