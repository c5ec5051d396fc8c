"""The certificate as a whole: what is released, for whom, and on whose word."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from station.language import LOT_STATES, Language
from station.lots import Coverage, LotEvaluation
from station.model import Disposition, LotState, QualitySettings, term
from station.quality import Issue, Validity, certificates_of
from station.reports._certificate._exceptions import exceptions
from station.reports._certificate._gathered import Gathered
from station.reports._certificate._runs import runs
from station.reports._certificate._tests import tests
from station.reports._layouts._pdf import read_logo
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Facts,
    Grid,
    Heading,
    Letterhead,
    Report,
    Signatures,
    Text,
    Verdict,
    joined,
)
from station.store import Lot, Store


class Certificate:
    """With no `issue` it is a draft. The records are read once, for any number of languages."""

    def __init__(
        self,
        store: Store,
        lot: Lot,
        evaluation: LotEvaluation,
        maker: QualitySettings,
        issue: Issue | None,
    ) -> None:
        self._store, self._lot, self._evaluation, self._issue = store, lot, evaluation, issue
        self._gathered = Gathered(store, lot, evaluation)
        self._counted = {
            recipe: Counter(evaluation.dispositions[part.last.id] for part in parts)
            for recipe, parts in evaluation.lot.by_recipe.items()
            if parts
        }
        logo = read_logo(Path(maker.logo)) if maker.logo else b""
        self._letterhead = Letterhead(maker.organisation or "", maker.address or "", logo)

    def report(self, language: Language) -> Report:
        _, issue, lot = language.text, self._issue, self._lot
        number = _("No. {number}", number=issue.number) if issue and issue.number else None
        # Type 3.1 is validated by someone who is independent of the making.
        independent = issue and issue.signer.account not in self._evaluation.tally.operators
        blocks = [
            self._verdict(language),
            *self._notices(language),
            self._details(language),
            self._counts(language),
            *self._coverage(language),
            *runs(self._evaluation, language),
            *tests(self._store, self._gathered, language),
            *exceptions(self._evaluation, self._gathered.records, language),
            *self._signature(language),
        ]
        return Report(
            _("Inspection certificate"),
            joined(number, "EN 10204, 3.1" if number and independent else None),
            blocks,
            joined(number, f"{_('Lot')} {lot.name}", lot.station, SOFTWARE),
            draft=issue is None,
            language=language,
            letterhead=self._letterhead,
            dated=issue.time if issue else self._store.clock(),
        )

    def _verdict(self, language: Language) -> Verdict:
        """Recipes are not added up, since they may have measured the same parts."""
        _, lines = language.text, []
        coverage = self._evaluation.coverage
        if self._issue:
            lines.append(self._released(language))
        for recipe, dispositions in self._counted.items():
            accepted = dispositions[Disposition.ACCEPTED] + dispositions[Disposition.CONCEDED]
            parts = dispositions.total()
            line = _("Parts accepted: {accepted} of {parts}.", accepted=accepted, parts=parts)
            if any(x.recipe == recipe and (x.by_sample or x.by_plan) for x in coverage):
                line = _(
                    "On a sample in which {accepted} of {parts} {accepted:was|were} accepted.",
                    accepted=accepted,
                    parts=parts,
                )
            lines.append(f"{recipe} · {line}" if len(self._counted) > 1 else line)
        word = _("In doubt") if self._lot.in_doubt else _("Not released")
        if self._lot.state is LotState.RELEASED and not self._lot.in_doubt:
            word = _("The certificate is the plant’s")
        return Verdict(bool(self._issue), _("Released") if self._issue else word, "\n".join(lines))

    def _released(self, language: Language) -> str:
        _, evaluation = language.text, self._evaluation
        count, quantity = evaluation.releasable, evaluation.lot.details.quantity
        if quantity and count < quantity:
            return _(
                "{count} of the lot’s {quantity} parts {count:is|are} released.",
                count=count,
                quantity=quantity,
            )
        return _("{count} {count:part is|parts are} released.", count=count)

    def _notices(self, language: Language) -> Iterator[Block]:
        _, issue = language.text, self._issue
        if issue is None:
            yield from self._what_became_of_the_last(language)
        elif issue.number is None:
            yield Text(_("A reprint: this lot was released before certificates were numbered."))
        elif issue.supersedes or issue.reason:
            earlier = issue.supersedes or _("of the earlier release")
            text = _("This supersedes the certificate {number}.", number=earlier)
            yield Text(f"{text} {_('Reason')}: {issue.reason}" if issue.reason else text)

    def _what_became_of_the_last(self, language: Language) -> Iterator[Block]:
        _ = language.text
        for last in certificates_of(self._lot, self._evaluation.lot.history.audit_events)[-1:]:
            if last.validity is Validity.WITHDRAWN:
                text = _("The certificate {number} is withdrawn.", number=last.number)
                yield Text(f"{text} {_('Reason')}: {last.because}")
            else:
                yield Text(_("The certificate {number} is in doubt.", number=last.number))
        for finding in self._evaluation.open_findings:
            yield Text(_("Open finding: {finding}", finding=language.say(finding.found.message)))

    def _details(self, language: Language) -> Facts:
        _, lot = language.text, self._evaluation.lot
        measurements = lot.history.measurements
        days = [language.day(each.started) for each in (*measurements[:1], *measurements[-1:])]
        facts = [
            (_("Customer"), lot.details.customer),
            (_("Order"), lot.details.order),
            (_("Lot"), self._lot.name),
            (_("Quantity, pcs"), str(lot.details.quantity or _("not stated"))),
            (_("Measured"), " – ".join(dict.fromkeys(days))),
            (_("Operator"), ", ".join(self._evaluation.tally.operators)),
            *self._gathered.traces(),
        ]
        if not self._issue:
            facts.append((_("State"), _(LOT_STATES[self._lot.state])))
        return Facts([(label, value or "–") for label, value in facts])

    def _counts(self, language: Language) -> Grid:
        """Each row adds up to the parts that went into the bench."""
        _, tally = language.text, self._evaluation.tally
        columns = {
            Disposition.ACCEPTED: _("Accepted"),
            Disposition.CONCEDED: _("By concession"),
            Disposition.REJECTED: _("Rejected"),
            Disposition.VOIDED: _("Voided"),
        }
        if tally.in_doubt:
            columns[Disposition.IN_DOUBT] = _("In doubt")
        if tally.awaited:
            columns[Disposition.AWAITED] = _("To be measured again")
        unmeasured = {c.recipe: str(c.unmeasured) for c in self._evaluation.coverage if c.quantity}
        rows = []
        for recipe, dispositions in self._counted.items():
            counts = [dispositions.total(), *(dispositions[each] for each in columns)]
            rows.append([recipe, *map(str, counts), unmeasured.get(recipe, "–")])
        header = (_("Recipe"), _("Parts"), *columns.values(), _("Not measured"))
        return Grid(header, rows, tuple(range(1, len(header))))

    def _coverage(self, language: Language) -> Iterator[Block]:
        several = len(self._evaluation.coverage) > 1
        if self._evaluation.lot.required:
            words = term(
                "The drawing requires: {tests}. A part that any of them rejects is not released."
            )
            yield Text(language.text(words, tests="; ".join(self._evaluation.lot.required)))
        for each in self._evaluation.coverage:
            text = " ".join(_extent(each, language, released=bool(self._issue)))
            if text:
                yield Text(f"{each.recipe} · {text}" if several else text)

    def _signature(self, language: Language) -> Iterator[Block]:
        _, issue = language.text, self._issue
        yield Heading(_("Statement of conformity"))
        if issue is None:
            yield Text(_("This draft certifies nothing."))
            return
        yield Text(
            _(
                "We certify that the released parts were inspected as stated above and meet the "
                "requirements of the order and the drawing, but for any concession listed here. "
                "Rejected parts are not released, but are included in the figures."
            )
        )
        if issue.remark:
            yield Text(_("Remark: {remark}", remark=issue.remark))
        name = joined(issue.signer.name, issue.signer.title or _("QA"), by=", ")
        time = language.time(issue.time)
        yield Text(
            _("Released by {name} on {time}, signed with their password.", name=name, time=time)
        )
        for head in issue.heads:
            yield Text(_("Check code of the journal at release: {head}", head=head), small=True)
        yield Signatures((_("Signature"), _("Stamp")))


def _extent(seen: Coverage, language: Language, *, released: bool) -> Iterator[str]:
    _ = language.text
    if seen.sampling:
        yield _(
            "Sampling: {plan}. Sample {sample}, accept {accept}, reject {reject}; bad: {bad}.",
            plan=language.say(seen.sampling.described(tightened=seen.tightened)),
            sample=seen.sample,
            accept=seen.accept,
            reject=seen.reject,
            bad=seen.bad,
        )
    if released and seen.by_sample:
        yield _(
            "{count} {count:part was|parts were} not measured, and {count:is|are} accepted on "
            "the sample.",
            count=seen.unmeasured,
        )
    elif seen.sampling and not seen.by_sample:
        yield _("The lot is inspected in full, so each part goes by its own verdict.")
    if released and seen.unmeasured and not (seen.by_sample or seen.by_plan):
        yield _(
            "{count} {count:part was|parts were} not measured, and {count:is|are} not released.",
            count=seen.unmeasured,
        )
