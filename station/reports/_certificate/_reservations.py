"""The concessions and reservations that touch the parts which a customer gets."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from station.language import Language
from station.lots import Finding, Part
from station.model import Answer, Decision, term
from station.reports._certificate._exceptions import described, how_taken, names
from station.reports._certificate._papers import LotPapers
from station.reports._layouts._report import Block, Heading, Text, joined

# These are about the lot's count or its papers, and say nothing against a part.
_OF_THE_COUNT = {"not_all_measured", "quantity_in_question", "corrected_after_release"}
_FEW = 20
_ON_A_PORTION = {
    Answer.SORT: term("{what}. The parts made meanwhile were sorted, and the bad ones taken out."),
    Answer.ACCEPT: term("{what}. The parts made meanwhile were accepted with no more inspection."),
}


def reservations(papers: LotPapers, language: Language) -> Iterator[Block]:
    _, evaluation = language.text, papers.evaluation
    going = [p for p in evaluation.lot.unusual if evaluation.dispositions[p.last.id].ships]
    texts = [
        *_concessions(papers, going, language),
        *(text for each in evaluation.findings for text in _of_finding(papers, each, language)),
    ]
    yield Heading(_("Concessions and reservations"))
    yield from map(Text, [*dict.fromkeys(texts), *how_taken(going, language)] or [_("None.")])


def _concessions(papers: LotPapers, going: Sequence[Part], language: Language) -> Iterator[str]:
    _, by_reason = language.text, defaultdict(list)
    for part in going:
        if part.ruling and part.ruling.event.decision is Decision.CONCESSION:
            by_reason[part.ruling.event.reason].append(part.last)
    for reason, results in by_reason.items():
        parts = " ".join(described(results, papers.gathered.records, language))
        yield f"{_('Accepted by concession')}: {parts} {_('Reason')}: {reason}"


def _of_finding(papers: LotPapers, finding: Finding, language: Language) -> Iterator[str]:
    """Names a finding by its rule's title: its message and most reasons are for colleagues."""
    _, what = language.text, language.text(finding.rule.title)
    accepts = [entry.event for entry in finding.answers if entry.event.answer is Answer.ACCEPT]
    conceding = [each.reason for each in accepts if each.concedes]
    concession = f"{_('Accepted by concession')}: {conceding[-1]}" if conceding else None
    if finding.answer:
        if finding.answer.answer in _ON_A_PORTION:
            text = _(_ON_A_PORTION[finding.answer.answer], what=what)
            yield joined(text, concession if finding.answer.concedes else None, by=" ")
    elif accepts and finding.found.parts:
        covered = {record for each in accepts for record in each.records}
        dispositions = papers.evaluation.dispositions
        results = [part.last for part in finding.found.parts if part.last.id in covered]
        results = [each for each in results if dispositions[each.id].ships]
        if results:
            text = _(
                "{what}. The results of {count} {count:part|parts} were reviewed, and accepted.",
                what=what,
                count=len(results),
            )
            is_few = len(results) <= _FEW and all(each.serial for each in results)
            yield joined(
                text, f"({names(results, language)})" if is_few else None, concession, by=" "
            )
    elif accepts and finding.rule.cause not in _OF_THE_COUNT:
        yield _("{what}. This was reviewed, and accepted.", what=what)
