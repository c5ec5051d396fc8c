"""A record is judged by the version that it names."""

import pytest

from station.audit import Audit
from station.judgement import assess
from station.methods import set_up
from station.model import JUDGEMENT, Evidence, Halt, Verdict, say
from tests.support import examples
from tests.support.evidence import Recorder, cycle, take
from tests.support.examples import codes

STOPPED = Halt(outcome="aborted", cause=say("stopped", "Stop."))
CRUSHED = Evidence(takes=(take(peak="17100"),), halt=STOPPED)


@pytest.mark.parametrize(("version", "reasons"), [(1, ["stopped"]), (2, ["stopped", "peak_load"])])
def test_stop_hides_an_overload_only_in_the_first_version(version, reasons):
    setup = set_up(examples.recipe(), examples.tooling())
    assert codes(assess(setup, cycle(judgement=version), CRUSHED).verdict.reasons) == reasons


@pytest.mark.parametrize(
    ("version", "finding"), [(1, None), (2, "evidence gives"), (JUDGEMENT + 1, "a later release")]
)
def test_the_audit_uses_the_records_own_version(store, version, finding):
    Recorder(store)
    begun = cycle(judgement=version, zero=None)
    store.cycles.start(begun)
    store.cycles.finish(begun, CRUSHED, Verdict.halted(STOPPED))
    assert [finding in each for each in Audit(store).findings()] == ([True] if finding else [])
