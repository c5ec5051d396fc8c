"""What a lot's documents share: its records, read once for any number of them and languages."""

from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from station.language import Language
from station.lots import MELT, LotEvaluation
from station.model import Disposition, LotState, QualitySettings, Recipe
from station.quality import Issue, Validity, certificates_of
from station.reports._certificate._gathered import Gathered
from station.reports._layouts._pdf import read_logo
from station.reports._layouts._phrases import period
from station.reports._layouts._report import Block, Letterhead, Text, joined
from station.store import Lot, Store


def letterhead_of(maker: QualitySettings) -> Letterhead:
    logo = read_logo(Path(maker.logo)) if maker.logo else b""
    return Letterhead(maker.organisation or "", maker.address or "", logo)


def part_of(
    recipes: Sequence[Recipe], language: Language, their_number: str | None = None
) -> list[tuple[str, str]]:
    """Which part it is, as its customer knows it."""
    _ = language.text

    def each(key: str) -> str:
        return ", ".join(dict.fromkeys(filter(None, (getattr(x, key) for x in recipes))))

    return [
        (_("Part"), each("name") or each("id")),
        (_("Customer’s part number"), their_number or each("customer_part_number")),
        (_("Drawing"), each("drawing_number")),
        (_("Revision of the drawing"), each("revision")),
    ]


class LotPapers:
    """With no `issue` they are drafts."""

    def __init__(
        self,
        store: Store,
        lot: Lot,
        evaluation: LotEvaluation,
        maker: QualitySettings,
        issue: Issue | None,
    ) -> None:
        self.store, self.lot, self.evaluation, self.issue = store, lot, evaluation, issue
        self.maker, self.letterhead = maker, letterhead_of(maker)
        self.gathered = Gathered(store, lot, evaluation)
        self.dated = issue.time if issue else store.clock()

    def dispositions_of(self, recipe: str) -> Counter[Disposition]:
        parts = self.evaluation.lot.by_recipe[recipe]
        return Counter(self.evaluation.dispositions[part.last.id] for part in parts)

    def number(self, language: Language) -> str | None:
        _, issue = language.text, self.issue
        return _("No. {number}", number=issue.number) if issue and issue.number else None

    def state_word(self, language: Language) -> str:
        _, lot = language.text, self.lot
        if self.issue:
            return _("Released")
        if lot.state is LotState.RELEASED and not lot.in_doubt:
            return _("The certificate is the plant’s")
        return _("In doubt") if lot.in_doubt else _("Not released")

    def traces(self, language: Language) -> list[tuple[str, str]]:
        _, traces = language.text, self.evaluation.lot.traces
        return [(_("Melt") if key == MELT else key, ", ".join(traces[key])) for key in traces]

    def days(self, language: Language) -> str:
        measurements = self.evaluation.lot.history.measurements
        return period([each.started for each in measurements], language)

    def the_last_certificate(self, language: Language, *, why: bool) -> Iterator[Block]:
        """On a draft: what has become of it."""
        _ = language.text
        every = certificates_of(self.lot, self.evaluation.lot.history.audit_events)
        for last in [each for each in every if not each.delivery][-1:]:
            if last.validity is Validity.WITHDRAWN:
                text = _("The certificate {number} is withdrawn.", number=last.number)
                yield Text(f"{text} {_('Reason')}: {last.because}" if why else text)
            elif last.validity is Validity.IN_DOUBT:
                yield Text(_("The certificate {number} is in doubt.", number=last.number))

    def signature(self, language: Language) -> Iterator[Block]:
        _, issue = language.text, self.issue
        if issue is None:
            yield Text(_("This draft certifies nothing."))
            return
        name = joined(issue.signer.name, issue.signer.title or _("QA"), by=", ")
        signed = {"name": name, "time": language.time(issue.time)}
        if issue.delivery:
            yield Text(_("Issued by {name} on {time}, signed with their password.", **signed))
        else:
            yield Text(_("Released by {name} on {time}, signed with their password.", **signed))
        for head in issue.heads:
            yield Text(_("Check code of the journal at release: {head}", head=head), small=True)
