"""What a plant hands a bench on one recipe or tool. No I/O.

`ours` is what the bench's journal has on that name, and `published` what the plant's has, each
with its origin. Both are oldest first.
"""

from collections.abc import Iterator, Sequence
from datetime import datetime

from station import model
from station.lots import is_stopped, papers
from station.methods import parse_stored
from station.model import (
    Clashed,
    Event,
    Imported,
    InputError,
    Retired,
    ToolRecalled,
    Version,
    nearest_version,
)


def to_hand(bench: str, ours: Sequence[Event], published: Sequence[Event]) -> list[Event]:
    offered, held = _versions(published), _versions(ours)
    if not offered or not (held or offered[-1].content.get("bench") in (None, bench)):
        return []
    numbered = enumerate(_new_versions(ours, offered), held[-1].version + 1 if held else 1)
    new = [event.model_copy(update={"version": number}) for number, event in numbered]
    recalls = [*_own_recall(ours, new), *recalls_to_hand([*ours, *new], published)]
    newest = [*held, *new][-1]
    if not newest.origin:
        return [*recalls, *_clash(ours, offered[-1])]
    return [*new, *recalls, *_retirement(ours, newest, published), *_settings(ours, published)]


def recalls_to_hand(ours: Sequence[Event], published: Sequence[Event]) -> Iterator[Event]:
    """One is handed again if it reaches a version that its earlier copy does not stop."""
    for recall in published:
        if isinstance(recall, ToolRecalled) and recall.origin:
            covered = covered_by(recall.tooling.version, published, ours, recall.origin.at)
            if covered and not has_recalled(ours, covered, recall):
                yield recall.model_copy(update={"tooling": covered})


def has_recalled(events: Sequence[Event], version: Version, recall: ToolRecalled) -> bool:
    """Whether these have a copy of that recall which stops the version."""
    copies = (
        x for x in events if isinstance(x, ToolRecalled) and source_of(x) == source_of(recall)
    )
    return any(is_stopped(version, _versions(events), copy) for copy in copies)


def covered_by(
    number: int, published: Sequence[Event], ours: Sequence[Event], at: datetime
) -> Version | None:
    """The last of a bench's versions that the plant's recall of that version reaches, at that time.

    An own tool of the same name is taken for the same tool, unless its calibration is later. A
    version that the plant has lost, it cannot have meant to spare.
    """
    offered = {each.version: each for each in _versions(published)}
    recalled = offered[nearest_version(number, offered)]
    known = set(map(source_of, offered.values()))

    def is_covered(version: Imported) -> bool:
        origin = version.origin
        if not (origin and origin.version):
            return not _runs_longer(version, recalled)
        if origin.hash not in known:
            return origin.at <= at
        return origin.version <= number or papers(version.content) == papers(recalled.content)

    covered = [each for each in _versions(ours) if is_covered(each)]
    return covered[-1].ref if covered else None


def source_of(event: Event) -> str | None:
    return event.origin.hash if event.origin else None


def _versions(events: Sequence[Event]) -> list[Imported]:
    return [event for event in events if isinstance(event, Imported)]


def _heard(ours: Sequence[Event]) -> set[str | None]:
    return {source_of(event) for event in ours if not isinstance(event, Clashed)}


def _is_retired(events: Sequence[Event]) -> bool:
    return next((not each.back for each in reversed(events) if isinstance(each, Retired)), False)


def _runs_longer(one: Imported, other: Imported) -> bool:
    return bool(one.content["calibration_due"] > other.content["calibration_due"])


def _new_versions(ours: Sequence[Event], offered: Sequence[Imported]) -> Sequence[Imported]:
    held = _versions(ours)
    if held and not held[-1].origin:
        yields = any(isinstance(each, model.Yielded) for each in ours[ours.index(held[-1]) :])
        # What the bench has retired, only its own QA takes into use again.
        is_the_same = _says_the_same(held[-1], offered[-1]) and not _is_retired(ours)
        return offered[-1:] if is_the_same or yields else ()
    heard = _heard(ours)
    known = [place for place, each in enumerate(offered) if source_of(each) in heard]
    return offered[known[-1] + 1 :] if known else offered


def _says_the_same(one: Imported, other: Imported) -> bool:
    try:
        return parse_stored(one) == parse_stored(other)
    except InputError:
        return False


def _clash(ours: Sequence[Event], theirs: Imported) -> Iterator[Event]:
    since = ours[ours.index(_versions(ours)[-1]) :]
    if source_of(theirs) not in (source_of(each) for each in since if isinstance(each, Clashed)):
        shelf = model.SubjectKind(theirs.document)
        yield Clashed(shelf=shelf, name=theirs.id, content=theirs.content, origin=theirs.origin)


def _own_recall(ours: Sequence[Event], new: Sequence[Imported]) -> Iterator[Event]:
    """The plant's papers for a stopped tool are no new calibration, unless they run longer."""
    held = _versions(ours)
    if not (new and held) or held[-1].origin:
        return
    own, recalls = held[-1], (x for x in ours if isinstance(x, ToolRecalled) and not x.origin)
    stopping = [recall for recall in recalls if is_stopped(own.ref, held, recall)]
    has_other_papers = stopping and papers(new[-1].content) != papers(own.content)
    if has_other_papers and not _runs_longer(new[-1], own):
        yield stopping[-1].model_copy(update={"tooling": new[-1].ref})


def _retirement(ours: Sequence[Event], newest: Imported, published: Sequence[Event]) -> list[Event]:
    back = Retired(
        document=newest.document, id=newest.id, reason="–", back=True, origin=newest.origin
    )
    last = [back, *(event for event in published if isinstance(event, Retired))][-1]
    return [last] if last.back == _is_retired(ours) else []


def _settings(ours: Sequence[Event], published: Sequence[Event]) -> list[Event]:
    """The pictures, baselines and severity. Only the last of each counts."""
    last: dict[tuple[str, str], Event] = {}
    for event in published:
        match event:
            case model.Pictured(step=which) | model.BaselineFrozen(characteristic=which):
                last[event.kind, which] = event
            case model.SeveritySet():
                last[event.kind, ""] = event
    return [event for event in last.values() if source_of(event) not in _heard(ours)]
