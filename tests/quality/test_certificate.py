"""What a certificate says of awkward lots. A reading of 0.970 passes and 1.100 fails."""

import pytest

from station.language import ENGLISH
from station.methods import set_up
from station.model import Decision, Version
from station.reports import Chart, Facts, Grid, Text, Verdict, certificate
from tests.support import examples
from tests.support.evidence import Recorder, job


@pytest.fixture
def made(store):
    recorder = Recorder(store)
    recorder.zero()
    return recorder


def blocks(store, kind):
    report = certificate(store, store.lots.get("L1"), ENGLISH)
    return [block for block in report.blocks if isinstance(block, kind)]


def facts(store, label):
    return [value for block in blocks(store, Facts) for key, value in block.items if key == label]


def measure_by(made, recipe, version, *readings):
    made.store.documents.add([recipe], "test")
    made.setup = set_up(recipe, examples.tooling())
    its_job = job().model_copy(update={"recipe": Version(id=recipe.id, version=version)})
    for number, reading in enumerate(readings):
        made._run([reading], job=its_job, serial=f"N{number}")


def test_each_version_is_judged_against_its_own_limits(store, made):
    for reading in ("0.960", "0.970", "0.980"):
        made.part(reading)
    measure_by(made, examples.recipe(drawing={"delta_z_lower_mm": "-0.050"}), 2, "0.97", "0.98")
    assert facts(store, "Recipe") == ["30A34x30-S3 v1", "30A34x30-S3 v2"]
    assert facts(store, "Parts") == facts(store, "Values, n") == ["3", "2"]
    assert facts(store, "Lower limit") == ["-0.065", "-0.05"]


def test_two_recipes_on_the_same_parts_are_not_added_up(store, made):
    measure_by(made, examples.recipe(), 1, "0.970", "0.975")
    measure_by(made, examples.recipe(id="other"), 1, "0.970", "1.100")
    assert blocks(store, Verdict)[0].detail.splitlines()[:2] == [
        "30A34x30-S3 · Parts accepted: 2 of 2.",
        "other · Parts accepted: 1 of 2.",
    ]


def test_rejected_and_repeated_parts_are_named(store, made):
    made.part("1.100", serial="bad")
    made.part("1.100", serial="again")
    again = made.part(serial="again")
    store.reviews.decide([again.id], Decision.CONCESSION, "dirt", "quentin")
    texts = [block.text for block in blocks(store, Text)]
    assert texts[:2] == ["Rejected: bad.", "Measured more than once, and counted once: again."]
    assert blocks(store, Grid)[-1].rows[0][0] == "Within limits, but were in doubt: 1.\nagain"
    assert facts(store, "Values, n") == ["2"]


def test_a_lot_with_no_parts_claims_nothing(store, made):
    assert blocks(store, Verdict) == [Verdict(False, "Not released")]
    assert blocks(store, Chart) == []
