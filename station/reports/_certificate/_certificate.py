"""The certificate is the customer's. It says what they get, and never more than is true."""

from collections.abc import Iterator

from station.language import Language
from station.lots import Coverage
from station.model import term
from station.reports._certificate._gathered import Tested
from station.reports._certificate._means import conditions, means
from station.reports._certificate._papers import LotPapers, part_of
from station.reports._certificate._reservations import reservations
from station.reports._certificate._results import distribution, each_part, results
from station.reports._layouts._report import (
    SOFTWARE,
    Block,
    Facts,
    Heading,
    Report,
    Signatures,
    Text,
    Verdict,
    joined,
)


def certificate(papers: LotPapers, language: Language) -> Report:
    _, issue, number = language.text, papers.issue, papers.number(language)
    # Type 3.1 is validated by someone who is independent of the making.
    independent = issue and issue.signer.account not in papers.evaluation.tally.operators
    blocks = [
        _verdict(papers, language),
        *_notices(papers, language),
        _details(papers, language),
        *_tests(papers, language),
        *reservations(papers, language),
        *_statement(papers, language),
    ]
    return Report(
        _("Inspection certificate"),
        joined(number, "EN 10204, 3.1" if number and independent else None),
        blocks,
        joined(number, f"{_('Lot')} {papers.lot.name}", SOFTWARE),
        draft=issue is None,
        language=language,
        letterhead=papers.letterhead,
        dated=papers.dated,
    )


def _verdict(papers: LotPapers, language: Language) -> Verdict:
    _, issue, text = language.text, papers.issue, ""
    if issue and issue.delivery:
        text = _(
            "{count} {count:part is|parts are} delivered. The results are those of the whole lot.",
            count=issue.delivery.quantity,
        )
    elif issue:
        text = _("{count} {count:part is|parts are} released.", count=papers.evaluation.releasable)
    return Verdict(bool(issue), papers.state_word(language), text)


def _notices(papers: LotPapers, language: Language) -> Iterator[Block]:
    _, issue = language.text, papers.issue
    if issue is None:
        yield from papers.the_last_certificate(language, why=False)
    elif issue.number is None:
        yield Text(_("A reprint: this lot was released before certificates were numbered."))
    elif issue.supersedes or issue.reason:
        earlier = issue.supersedes or _("of the earlier release")
        yield Text(_("This supersedes the certificate {number}.", number=earlier))


def _details(papers: LotPapers, language: Language) -> Facts:
    _, issue = language.text, papers.issue
    delivery = issue.delivery if issue else None
    buyer = delivery or papers.evaluation.lot.details
    recipes = [test.setup.recipe for test in papers.gathered.certified.values()]
    their_number = delivery.customer_part_number if delivery else None
    quantity = delivery.quantity if delivery else papers.evaluation.releasable
    facts = [
        (_("Customer"), buyer.customer),
        (_("Order"), buyer.order),
        *part_of(recipes, language, their_number),
        (_("Lot"), papers.lot.name),
        (_("Quantity, pcs"), str(quantity) if issue else None),
        (_("Measured"), papers.days(language)),
        *papers.traces(language),
    ]
    return Facts.with_dashes(facts)


def _tests(papers: LotPapers, language: Language) -> Iterator[Block]:
    gathered = papers.gathered
    coverage = {each.recipe: each for each in papers.evaluation.coverage}
    for key, test in gathered.certified.items():
        recipe = test.setup.recipe
        yield Heading(language.text(test.setup.method.title))
        yield _how(test, language)
        if recipe.id in coverage:
            yield Text(" ".join(_extent(papers, coverage.pop(recipe.id), language)))
        yield from results(test, language)
        # Without the parts that were sorted out, an index would flatter the process.
        if key in gathered.tests and test.numbers == gathered.tests[key].numbers:
            yield from distribution(test, gathered.job_starts, language)
        yield from means(papers, test, language, internal=False)
        # Nobody has said which of the parts a smaller delivery has.
        delivery = papers.issue.delivery if papers.issue else None
        if delivery is None or delivery.quantity == papers.evaluation.releasable:
            yield from each_part(test, language)


def _how(test: Tested, language: Language) -> Facts:
    _, setup = language.text, test.setup
    facts = {_("Tested to"): "; ".join(map(_, setup.editions))}
    if setup.recipe.drawing_standard:
        facts[_("The drawing calls up")] = setup.recipe.drawing_standard
    if setup.plan.drawing_block:
        facts[_("Designation")] = language.say(setup.plan.drawing_block[0])
    if setup.plan.part.loads:
        facts[_("Checking load")] = f"{language.number(setup.plan.part.loads[0].force_n)} {_('N')}"
    facts |= conditions(test, language, internal=False)
    return Facts([(label, value) for label, value in facts.items() if value])


def _extent(papers: LotPapers, seen: Coverage, language: Language) -> Iterator[str]:
    """How the lot was inspected."""
    _, evaluation = language.text, papers.evaluation
    if seen.by_plan:
        [run] = (each for each in evaluation.lot.runs if each.recipe == seen.recipe)
        yield from dict.fromkeys(f"{language.say(x.plan.described())}." for x in run.checks)
        yield _("The results are those of the pieces that were checked, with any that failed.")
    elif seen.by_sample and seen.sampling:
        yield _(
            "Sampling: {plan}. Sample {sample}, accept {accept}, reject {reject}.",
            plan=language.say(seen.sampling.described(tightened=seen.tightened)),
            sample=seen.sample,
            accept=seen.accept,
            reject=seen.reject,
        )
        yield _(
            "Of the {measured} measured, {bad} {bad:was|were} not conforming.",
            measured=seen.measured,
            bad=seen.bad,
        )
        yield _("The others are accepted on that sample.") if papers.issue else ""
    elif papers.dispositions_of(seen.recipe).total() < evaluation.releasable:
        yield _("Only some of the parts had this test.")
    else:
        yield _("Each of the released parts was measured.")


def _statement(papers: LotPapers, language: Language) -> Iterator[Block]:
    _ = language.text
    yield Heading(_("Statement of conformity"))
    if papers.issue:
        words = term(
            "We certify that these parts were inspected as stated above, and on that inspection "
            "meet the drawing in the characteristics listed, but for any concession or "
            "reservation given here."
        )
        yield Text(_(words))
    yield from papers.signature(language)
    if papers.issue:
        yield Signatures((_("Signature"), _("Stamp")))
