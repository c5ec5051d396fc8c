"""What a certificate says of the check standards that proved the bench, or that none did."""

from collections import Counter
from collections.abc import Iterator, Sequence

from station.language import Language
from station.learning import KnownStandard, known_standard
from station.lots import Bracket
from station.model import DocumentKind, Version
from station.reports._certificate._gathered import Tested
from station.reports._layouts._report import Block, Text
from station.store import Store


def verification(
    store: Store, test: Tested, brackets: Sequence[Bracket], language: Language, *, internal: bool
) -> Iterator[Block]:
    _, reason = language.text, test.setup.recipe.no_check_standard_reason
    ours = [each for each in brackets if each.opening.id in test.zeros and not each.is_older]
    if not (ours and test.setup.checked):
        return
    if reason:
        yield Text(_("No check standard was used. Reason: {reason}", reason=reason))
        return
    parts_by_standard: Counter[Version | None] = Counter()
    for bracket in ours:
        standard = bracket.verified_by[-1].cycle.job.standard if bracket.verified_by else None
        parts_by_standard[standard] += test.zeros[bracket.opening.id]
    for standard, count in parts_by_standard.items():
        if standard:
            document = store.documents.used(
                DocumentKind.TOOLING, standard, test.first.cycle.station
            )
            sentences = _proved(known_standard(store, document), count, test.first.lot, language)
            yield Text(" ".join(sentences) if internal else sentences[0])
    if parts_by_standard[None]:
        yield Text(
            _(
                "For {count} {count:part|parts}, no check standard verified the bench.",
                count=parts_by_standard[None],
            )
        )


def _proved(known: KnownStandard, count: int, lot: str, language: Language) -> list[str]:
    _ = language.text
    sentences = [
        _(
            "For {count} {count:part|parts}, the bench was verified with the check standard "
            "{name} v{version}, valid until {day}.",
            count=count,
            name=known.ref.id,
            version=known.ref.version,
            day=language.day(known.standard.calibration_due),
        )
    ]
    if known.signature:
        signed = {"name": known.signature.actor, "day": language.day(known.signature.time)}
        sentences.append(
            _("Its value was established at the bench; {name} signed it on {day}.", **signed)
        )
    if known.standard.from_lot == lot and known.standard.from_record:
        sentences.append(_("It is one of this lot's parts, and was kept back."))
    return sentences
