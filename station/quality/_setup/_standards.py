"""QA's signature on the value that the bench has established for a check standard."""

from decimal import Decimal
from statistics import median

from station.judgement import COARSE_RAM_MM
from station.learning import Established, KnownStandard, known_standard
from station.methods import Checked
from station.model import (
    CHECK_STANDARD,
    ConflictError,
    DocumentKind,
    InputError,
    StandardSigned,
    User,
    say,
)
from station.quality._lots._states import Signature
from station.store import Store

# The ram proves the indicator's scale if the two agree within this length, plus this share of the
# standard's distance from the master.
_RAM_AGREES_MM, _RAM_AGREES_SHARE = Decimal("0.002"), Decimal("0.05")


def sign_standard(
    store: Store, name: str, user: User, signature: Signature, reference_mm: Decimal | None = None
) -> None:
    """`reference_mm` is its value by other means. A bench cannot prove its own scale without."""
    document = store.documents.newest(DocumentKind.TOOLING, name)
    known = known_standard(store, document) if document.content["kind"] == CHECK_STANDARD else None
    if not (known and known.unsigned):
        raise ConflictError(say("nothing_to_sign", "{name} has no value to sign.", name=name))
    found, checked = known.unsigned, _checked(store, known.unsigned)
    if reference_mm is None and needs_a_reference(store, known):
        problem = say(
            "reference_needed",
            "Neither a ram nor an acceptance test has proved this gauge's scale. Give the piece's "
            "value as measured by other means.",
        )
        raise InputError(problem.at("reference_mm"))
    limit = checked.allowed_uncertainty_mm
    if reference_mm is not None and abs(reference_mm - found.value_mm) > limit / 2:
        problem = say(
            "reference_differs",
            "The bench found {value} mm, which is over {limit} mm from that. Check the gauge's "
            "scale and the master, then retire this standard and make another.",
            value=found.value_mm,
            limit=limit / 2,
        )
        raise InputError(problem.at("reference_mm"))
    signature()
    signed = StandardSigned(
        standard=known.ref,
        recipe=found.recipe,
        value_mm=found.value_mm,
        records=tuple(record.id for record in found.records),
        reference_mm=reference_mm,
    )
    store.journal.append(signed, user.name)


def needs_a_reference(store: Store, known: KnownStandard) -> bool:
    """A wrong scale would give a wrong value that the same bench then confirms for ever."""
    found = known.unsigned
    if found is None or all(record.cycle.commissioned for record in found.records):
        return False
    by_ram = [record.verdict.ram for record in found.records]
    differences = [each.difference_mm for each in by_ram if each and each.step_mm < COARSE_RAM_MM]
    if 2 * len(differences) <= len(by_ram):
        return True
    distance = abs(_checked(store, found).offset_of(found.value_mm))
    return abs(median(differences)) > _RAM_AGREES_MM + _RAM_AGREES_SHARE * distance


def _checked(store: Store, found: Established) -> Checked:
    cycle = found.records[-1].cycle
    checked = store.documents.setup(cycle.job, station=cycle.station).checked
    assert checked, "its readings were judged by it"
    return checked
