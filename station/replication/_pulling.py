"""What a bench enters of all that its plant has published on one recipe or tool.

The plant works the same out for a bench that has yet to hear, so no lot is released in the dark.
"""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Any, Self

from station.lots import is_stopped, papers
from station.methods import parse_recipe, parse_tooling
from station.model import (
    BaselineFrozen,
    Clashed,
    DocumentKind,
    Event,
    Imported,
    InputError,
    Pictured,
    Retired,
    SeveritySet,
    SubjectKind,
    ToolRecalled,
    Version,
    Yielded,
)


@dataclass(frozen=True)
class Held:
    """What the bench has under that name, oldest first.

    `heard` are the hashes of the plant's entries that it pulled, and `clash` of one it refused.
    """

    bench: str
    versions: Sequence[Imported]
    recalls: Sequence[ToolRecalled]
    heard: Collection[str]
    clash: str | None
    yields: bool
    retired: bool

    @classmethod
    def of(cls, bench: str, events: Sequence[Event]) -> Self:
        """From its journal's entries on that name."""
        versions = [each for each in events if isinstance(each, Imported)]
        since = events[events.index(versions[-1]) :] if versions else ()
        clashes = [source_of(each) for each in since if isinstance(each, Clashed)]
        return cls(
            bench,
            versions,
            [each for each in events if isinstance(each, ToolRecalled)],
            {each.origin.hash for each in events if each.origin and not isinstance(each, Clashed)},
            clashes[-1] if clashes else None,
            any(isinstance(each, Yielded) for each in since),
            next((not each.back for each in reversed(events) if isinstance(each, Retired)), False),
        )


def source_of(event: Event) -> str | None:
    return event.origin.hash if event.origin else None


def to_pull(held: Held, published: Sequence[Event]) -> list[Event]:
    """`published` is all that the plant has said of it, oldest first, each with its origin."""
    offered = [event for event in published if isinstance(event, Imported)]
    if not offered or not (held.versions or _is_for(held.bench, offered[-1])):
        return []
    first = len(held.versions) + 1
    new = [
        event.model_copy(update={"version": number})
        for number, event in enumerate(_new_versions(held, offered), first)
    ]
    versions = [*held.versions, *new]
    recalls = [*_own_recall(held, new), *recalls_to_pull(held, versions, published)]
    if not versions[-1].origin:
        return [*recalls, *_clash(held, offered[-1])]
    retirement = _retirement(held, versions[-1], published)
    return [*new, *recalls, *retirement, *_settings(held, published)]


def covered_by(
    number: int, offered: Sequence[Event], versions: Sequence[Imported], at: datetime
) -> Version | None:
    """The last of a bench's versions that the plant's recall of that version reaches, at that time.

    An own tool of the same name is taken for the same tool, unless its calibration is later. A
    version that the plant has lost, it cannot have meant to spare.
    """
    theirs = [event for event in offered if isinstance(event, Imported)]
    recalled, known = theirs[number - 1], set(map(source_of, theirs))

    def is_covered(ours: Imported) -> bool:
        if not ((origin := ours.origin) and origin.version):
            return not _runs_longer(ours, recalled)
        if origin.hash not in known:
            return origin.at <= at
        return origin.version <= number or papers(ours.content) == papers(recalled.content)

    covered = [each for each in versions if is_covered(each)]
    return covered[-1].ref if covered else None


def _runs_longer(one: Imported, other: Imported) -> bool:
    return bool(one.content["calibration_due"] > other.content["calibration_due"])


def parsed(kind: DocumentKind, content: dict[str, Any]) -> object:
    return (parse_recipe if kind is DocumentKind.RECIPE else parse_tooling)(content)


def _is_for(bench: str, document: Imported) -> bool:
    return document.content.get("bench") in (None, bench)


def _new_versions(held: Held, offered: Sequence[Imported]) -> Sequence[Imported]:
    if held.versions and not (own := held.versions[-1]).origin:
        # What the bench has retired, only its own QA takes into use again.
        same = _says_the_same(own, offered[-1]) and not held.retired
        return offered[-1:] if same or held.yields else ()
    known = [place for place, each in enumerate(offered) if source_of(each) in held.heard]
    return offered[known[-1] + 1 :] if known else offered


def _says_the_same(one: Imported, other: Imported) -> bool:
    try:
        return parsed(one.document, one.content) == parsed(other.document, other.content)
    except InputError:
        return False


def _clash(held: Held, theirs: Imported) -> Iterator[Event]:
    if held.clash != source_of(theirs):
        named = {"shelf": SubjectKind(theirs.document), "name": theirs.id}
        yield Clashed.model_validate(named | {"content": theirs.content, "origin": theirs.origin})


def recalls_to_pull(
    held: Held, versions: Sequence[Imported], published: Sequence[Event]
) -> Iterator[Event]:
    """The recalls to enter. One is pulled again if it reaches a version that has come since."""
    recalls = [event for event in published if isinstance(event, ToolRecalled)]
    if not (recalls and versions):
        return
    newest = versions[-1].ref
    stopped = any(is_stopped(newest, versions, each) for each in held.recalls)
    for recall, origin in ((each, each.origin) for each in recalls if each.origin):
        covered = covered_by(recall.tooling.version, published, versions, origin.at)
        if covered and (origin.hash not in held.heard or (covered == newest and not stopped)):
            yield recall.model_copy(update={"tooling": covered})


def _own_recall(held: Held, new: Sequence[Imported]) -> Iterator[Event]:
    """The plant's papers for a stopped tool are no new calibration, unless they run longer."""
    if not (new and held.versions) or (own := held.versions[-1]).origin:
        return
    stopping = [x for x in held.recalls if not x.origin and is_stopped(own.ref, held.versions, x)]
    if (
        stopping
        and papers(new[-1].content) != papers(own.content)
        and not _runs_longer(new[-1], own)
    ):
        yield stopping[-1].model_copy(update={"tooling": new[-1].ref})


def _retirement(held: Held, newest: Imported, published: Sequence[Event]) -> Iterator[Event]:
    back = Retired(
        document=newest.document, id=newest.id, reason="–", back=True, origin=newest.origin
    )
    last = [back, *(event for event in published if isinstance(event, Retired))][-1]
    if last.back == held.retired:
        yield last


def _settings(held: Held, published: Sequence[Event]) -> Iterator[Event]:
    """The pictures, baselines and severity to enter. Only the last of each counts."""
    last: dict[tuple[str, str], Event] = {}
    for event in published:
        match event:
            case Pictured(step=which) | BaselineFrozen(characteristic=which):
                last[event.kind, which] = event
            case SeveritySet():
                last[event.kind, ""] = event
    return (event for event in last.values() if source_of(event) not in held.heard)
