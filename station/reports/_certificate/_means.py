"""What a certificate says of the means of measurement, and of how sure their values are."""

from collections.abc import Iterator
from itertools import chain

from station.language import STUDIES, Language
from station.model import Tooling, term
from station.reports._certificate._gathered import Tested
from station.reports._certificate._papers import LotPapers
from station.reports._certificate._verification import verification
from station.reports._layouts._phrases import versioned
from station.reports._layouts._report import Block, Grid, Text, joined
from station.store import Store


def means(
    papers: LotPapers, test: Tested, language: Language, *, internal: bool
) -> Iterator[Block]:
    """The devices, the check standard, the uncertainty and the studies of the rig."""
    store, brackets = papers.store, papers.evaluation.lot.brackets
    yield from _devices(test, language)
    yield from verification(store, test, brackets, language, internal=internal)
    yield from _uncertainty(test, language)
    yield from _rig(store, test, language)


def conditions(test: Tested, language: Language, *, internal: bool) -> dict[str, str]:
    """The tooling, its calibration and the temperatures, by their labels."""
    _, facts = language.text, {}
    tooling = test.setup.tooling
    if tooling:
        facts[_("Tooling")] = versioned(test.first.cycle.job.tooling) if internal else tooling.id
        facts[_("Calibration")] = _calibration_of(tooling, language)
    if test.temperatures:
        coldest, warmest = min(test.temperatures), max(test.temperatures)
        facts[_("Temperatures")] = f"{language.number(coldest)} … {language.number(warmest)} °C"
    return facts


def _calibration_of(tool: Tooling, language: Language) -> str:
    day = language.day(tool.calibrated_on) if tool.calibrated_on else None
    until = language.text(term("valid until {day}"), day=language.day(tool.calibration_due))
    return joined(tool.certificate, day, until, by=", ")


def _devices(test: Tested, language: Language) -> Iterator[Block]:
    _, rows, vacant = language.text, [], []
    for post, device, version in dict.fromkeys(chain(*test.devices.values())):
        if device is None:
            vacant.append(language.say(post.title))
            continue
        limit = f"± {language.number(device.errors.limit)} {_(device.errors.unit)}"
        name = joined(f"{device.id} v{version}", device.name, by=", ")
        papers = _calibration_of(device, language)
        rows.append([language.say(post.title), name, device.serial_number, papers, limit])
    if rows:
        header = (_("Serves as"), _("Device"), _("Serial number"), _("Calibration"))
        yield Grid((*header, _("Limit of error")), rows, (4,))
    if vacant:
        what = "; ".join(vacant)
        yield Text(_("Not registered, so with no calibration on record: {what}.", what=what))


def _uncertainty(test: Tested, language: Language) -> Iterator[Block]:
    _, setup, recipe = language.text, test.setup, test.setup.recipe
    if setup.influences is None:
        return
    if recipe.wants_proof:
        rule = _("Decision rule: ISO 14253-1; a part passes if it is 95 % sure to conform.")
    elif recipe.guard_band:
        rule = _("Decision rule: a guard band of the rig's uncertainty u.")
    else:
        rule = _("Decision rule: a value within its limits passes, with no guard band.")
    what = _(setup.plan.limits[0].label)
    if None in test.expanded_mm:
        size = _(
            "The uncertainty of {what} is not stated: not all its inputs are known.", what=what
        )
    else:
        size = _(
            "Expanded uncertainty of {what} (k = 2): at most {u} mm.",
            what=what,
            u=language.number(max(each for each in test.expanded_mm if each)),
        )
    yield Text(f"{size} {rule}")


def _rig(store: Store, test: Tested, language: Language) -> Iterator[Block]:
    _ = language.text
    if test.setup.plan.rig_limits is None:
        return
    cited = set(test.studies) - {None}
    for stored in store.studies.all(test.first.cycle.station):
        study, result = stored.study, stored.result
        is_cited = study.id in cited or study.first_study in cited
        if result and stored.closed_at and is_cited and stored.closed_number < test.numbers[-1]:
            text = _(
                "Rig verified to ISO 12307-1 on {day}. {study}: {value} mm, limit {limit} mm.",
                day=language.day(stored.closed_at),
                study=_(STUDIES[study.kind]),
                value=language.number(result.value_mm),
                limit=language.number(study.limit_mm),
            )
            yield Text(text if result.passed else f"{text} {_('Not passed')}.")
    if test.studies[None]:
        yield Text(
            _(
                "{count} {count:part was|parts were} measured with no uncertainty study of the "
                "rig in force.",
                count=test.studies[None],
            )
        )
