"""The report of a rig's acceptance test."""

from station.language import Language
from station.model import Commissioned, FrameKind, Result, RigCheck, term
from station.reports._layouts._report import (
    Block,
    Facts,
    Grid,
    Heading,
    Report,
    Signatures,
    Text,
    Verdict,
)
from station.store import Entry

RESULTS = {
    Result.PASSED: term("Passed"),
    Result.FAILED: term("Failed"),
    Result.NOT_DONE: term("Not done"),
    Result.NOT_POSSIBLE: term("Not possible"),
}
_FRAMES = {
    FrameKind.CONTROLLER: term("With a controller"),
    FrameKind.VALVE: term("Valve frame"),
    FrameKind.MANUAL: term("Manual frame"),
}


def commissioning_report(
    entry: Entry, event: Commissioned, language: Language, *, is_outdated: bool = False
) -> Report:
    _ = language.text
    facts = [
        (_("Station"), entry.station),
        (_("Load frame"), _(_FRAMES[event.frame])),
        (_("Indicator"), event.indicator),
        *event.wiring.items(),
        (_("Load"), f"{language.number(event.load_n)} {_('N')}"),
        (_("Time"), language.time(entry.time)),
        (_("Tested by"), entry.actor),
    ]
    verdict = _verdict(event, language)
    if is_outdated:
        changed = _("The devices or their settings have changed since this test. Make it again.")
        verdict = Verdict(False, _("This test no longer holds"), changed, doubtful=True)
    blocks: list[Block] = [verdict, Facts(facts)]
    changes = [
        Text(f"{_(check.title)}. {language.say(check.advice)}")
        for check in event.checks
        if check.advice
    ]
    if changes:
        blocks += [Heading(_("What to change")), *changes]
    blocks += [
        Heading(_("Checks")),
        Grid((_("Check"), _("Result"), _("Seen")), [_row(c, language) for c in event.checks]),
        Text(
            _("This test is no safety assessment of the machine, and no calibration."), small=True
        ),
        Signatures([_("Tested by")]),
    ]
    footer = f"Gauge Station {event.software}"
    return Report(_("Acceptance of the rig"), entry.station, blocks, footer, language=language)


def _row(check: RigCheck, language: Language) -> list[str]:
    result = language.text(RESULTS[check.result]).replace(" ", "\xa0")
    stands_out = check.result in (Result.FAILED, Result.NOT_DONE)
    seen = language.working(" ".join(map(language.say, check.seen)))
    return [language.text(check.title), result.upper() if stands_out else result, seen]


def _verdict(event: Commissioned, language: Language) -> Verdict:
    _ = language.text
    if event.accepted:
        return Verdict(True, _("The rig is accepted"))
    failed = sum(check.result is Result.FAILED for check in event.checks)
    left = sum(check.result is Result.NOT_DONE for check in event.checks)
    detail = _("Checks failed: {failed}; not done: {left}.", failed=failed, left=left)
    return Verdict(False, _("The rig is not accepted"), detail)
