"""What a stored recipe may still have, and a new one may not."""

import pytest

from station.language import ENGLISH
from station.methods import METHODS, admit_recipe, parse_recipe, set_up
from station.model import ConflictError, InputError
from station.web._presentation._form import fields_of
from tests.support import examples
from tests.support.shipped import CONTENT, DOCUMENTS

SHORT_CHECKLIST = CONTENT["marine-200-complete"] | {"method": "rd31-acceptance"}


def stating(name, table, **keys):
    return CONTENT[name] | {table: CONTENT[name].get(table, {}) | keys}


@pytest.mark.parametrize(
    ("name", "table", "keys", "words"),
    [
        (examples.RECIPE_ID, "drawing", {"correction_mm": 0}, "correction_mm: Leave this out"),
        (examples.RECIPE_ID, "drawing", {"uncertainty_limit_mm": "0.009"}, "at most 0.008 mm"),
        (examples.RECIPE_ID, "drawing", {"comparability_limit_mm": "0.02"}, "only tighten"),
        ("marine-200-crush", "part", {"grooves_percent": 15}, "grooves_percent: Leave this out"),
        ("marine-200-complete", "part", {"grooves_percent": 5}, "grooves_percent: Leave this out"),
        (
            "30A34x30-rings",
            "drawing",
            {"ring_tolerance_mm": "0.002", "gauge_tolerance_mm": "0.004"},
            "gauge_tolerance_mm: Leave this out",
        ),
    ],
)
def test_a_key_with_no_effect_is_refused_but_a_stored_one_opens(name, table, keys, words):
    content = stating(name, table, **keys)
    with pytest.raises(InputError, match=words):
        admit_recipe(content)
    stored = set_up(parse_recipe(content))
    assert stored.plan.limits == set_up(DOCUMENTS[name]).plan.limits
    assert any(words in str(advice) for advice in stored.advice)


@pytest.mark.parametrize("name", [each for each in CONTENT if "method" in CONTENT[each]])
def test_a_recipe_can_be_sent_back_as_it_was_stored(name):
    assert admit_recipe(DOCUMENTS[name].model_dump(mode="json")) == DOCUMENTS[name]


@pytest.mark.parametrize(
    ("method", "key"), [("iso3547-a", "correction_mm"), ("rd31-complete", "grooves_percent")]
)
def test_the_editor_offers_no_such_key(method, key):
    groups = fields_of(METHODS[method].recipe, {}, ENGLISH)
    offered = [field.key for group in groups for field in group.fields]
    assert "width_mm" in offered
    assert key not in offered


def test_the_short_marine_checklist_is_not_taken_in_and_starts_no_job():
    with pytest.raises(InputError, match="with the method rd31-complete"):
        admit_recipe(SHORT_CHECKLIST)
    stored = set_up(parse_recipe(SHORT_CHECKLIST), DOCUMENTS["block-200"])
    with pytest.raises(ConflictError, match="takes no new jobs"):
        stored.require_fit()
