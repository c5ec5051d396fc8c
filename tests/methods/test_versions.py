"""Every record is held to its values and limits; one of the present rules, to all else too."""

from decimal import Decimal

import pytest

from station.audit import Audit
from station.judgement import assess
from station.methods import set_up
from station.model import FIRST_JUDGEMENT, JUDGEMENT, Evidence, Halt, Outcome, Verdict, say
from station.quality import Setups
from tests.support import examples
from tests.support.evidence import cycle, take
from tests.support.examples import codes
from tests.support.office import BAD, Office

STOPPED = Halt(outcome="aborted", cause=say("stopped", "Stop."))
CRUSHED = Evidence(takes=(take(peak="17100"),), halt=STOPPED)
GOOD, OVERSIZE = Evidence(takes=(take("0.970"),)), Evidence(takes=(take(BAD),))
# It has the good part's reading, and a peak that the present rules refuse.
OVERLOADED = Evidence(takes=(take("0.970", peak="17100"),))


def stored(store, version, evidence, judged_on=None, verdict=None, **forged):
    """Stores the evidence with the verdict that other evidence gives."""
    office = Office(store)
    begun = cycle(judgement=version, zero=office.last_zero, job=office.job)
    store.cycles.start(begun)
    verdict = verdict or assess(office.setup, begun, judged_on or evidence).verdict
    return store.cycles.finish(begun, evidence, verdict.model_copy(update=forged))


def audit_of(store):
    return "\n".join(Audit(store).findings())


def test_stop_does_not_hide_an_overload():
    setup = set_up(examples.recipe(), examples.tooling())
    assert codes(assess(setup, cycle(), CRUSHED).verdict.reasons) == ["stopped", "peak_load"]


@pytest.mark.parametrize(
    ("version", "finding"),
    [(FIRST_JUDGEMENT, None), (JUDGEMENT, "has the reasons"), (JUDGEMENT + 1, "a later release")],
)
def test_reasons_are_worked_out_again_only_for_the_present_rules(store, version, finding):
    stored(store, version, CRUSHED, verdict=Verdict.halted(STOPPED))
    assert [finding in each for each in Audit(store).findings()] == ([True] if finding else [])


def test_an_older_pass_stands_though_the_present_rules_would_refuse_its_cycle(store):
    record = stored(store, FIRST_JUDGEMENT, OVERLOADED, judged_on=GOOD)
    assert audit_of(store) == ""
    shown = Setups(store).dossier(record.id).assessment
    assert [each.problem for each in shown.conditions if each.problem] == []
    # 0.970 − 1.000, and the worked example's C of −0.001.
    assert {each.key: each.value for each in shown.figures}["delta_z"] == Decimal("-0.031")


def test_a_present_pass_is_held_to_its_conditions(store):
    stored(store, JUDGEMENT, OVERLOADED, judged_on=GOOD)
    assert "has the outcome pass; its evidence gives invalid" in audit_of(store)


@pytest.mark.parametrize("version", [FIRST_JUDGEMENT, JUDGEMENT - 1, JUDGEMENT])
@pytest.mark.parametrize(
    ("evidence", "forged", "finding"),
    [
        (OVERSIZE, {"judged_on": GOOD}, "has the values ['delta_z -0.031"),
        (OVERSIZE, {"outcome": Outcome.PASS}, "has the outcome pass; its evidence gives fail"),
        (CRUSHED, {"judged_on": GOOD}, "has the outcome pass; its evidence gives aborted"),
        (Evidence(), {"judged_on": GOOD}, "has the outcome pass; its evidence gives invalid"),
    ],
)
def test_a_pass_that_its_evidence_does_not_give_is_found(store, version, evidence, forged, finding):
    stored(store, version, evidence, **forged)
    assert finding in audit_of(store)


def test_a_limit_that_its_recipe_does_not_give_is_found_in_an_older_record(store):
    office = Office(store)
    delta_z, *others = office.part(BAD).verdict.characteristics
    wider = delta_z.model_copy(update={"upper": Decimal(1)})
    stored(store, FIRST_JUDGEMENT, OVERSIZE, characteristics=(wider, *others))
    assert "has the values" in audit_of(store)
