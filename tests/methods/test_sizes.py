"""A size is typed as its drawing prints it, and one that is unlikely needs a reason."""

import random
from decimal import Decimal

import pytest

from station.methods import admit_recipe, parse_recipe, set_up
from station.model import ConflictError, DrawnSize, InputError
from tests.support import examples

BUSH = {k: v for k, v in examples.PART.items() if "deviation" not in k and "outside" not in k}


def own(reason=None, **keys):
    row = {"label": "Width"} | keys
    content = {"id": "x", "method": "inspection", "characteristics": [row]}
    return content | ({"drawing_reason": reason} if reason else {})


def bush(**part):
    return {"id": "x", "method": "iso3547-a", "part": BUSH | part}


def limits(content):
    limit = set_up(admit_recipe(content)).plan.limits[0]
    return limit.lower, limit.upper


@pytest.mark.parametrize(
    ("text", "lower", "upper"),
    [
        ("30 -0.2", "29.8", "30"),
        ("30+0,2", "30", "30.2"),
        ("Ø8 ±0.05", "7.95", "8.05"),
        ("8 +/- .05 mm", "7.95", "8.05"),
        ("23 +0.075/+0.035", "23.035", "23.075"),
        ("23 +75/+35 µm", "23.035", "23.075"),
        ("30 0/−0.2", "29.8", "30"),
        ("1.000 ±.002 in", "25.3492", "25.4508"),
        ('.998/1.002"', "25.3492", "25.4508"),
        ("29.8 … 30", "29.8", "30"),
        ("min 29.8 max 30", "29.8", "30"),
        ("0.02 max", None, "0.02"),
        ("не менее 0,5", "0.5", None),
        # ISO 286-2, as the handbooks print it.
        ("12 H7", "12", "12.018"),
        ("Ø12Н7 (+0.018/0)", "12", "12.018"),
        ("25 g6", "24.980", "24.993"),
        ("50 f7", "49.950", "49.975"),
        ("60 r6", "60.041", "60.060"),
        ("40 P7", "39.958", "39.983"),
        ("20 K7", "19.985", "20.006"),
        ("300 M6", "299.959", "299.991"),
        ("20 js6", "19.9935", "20.0065"),
        ("30 s6 (+0.048/+0.035)", "30.035", "30.048"),
    ],
)
def test_notations(text, lower, upper):
    assert limits(own(size=text)) == (lower and Decimal(lower), upper and Decimal(upper))


def written(chance, nominal, lower, upper):
    """Each notation that can say these deviations, with the limits that it means."""
    low, high = nominal + lower, nominal + upper
    yield f"{nominal} {upper:+}/{lower:+}", low, high
    yield f"{nominal}({lower:+} {upper:+})", low, high
    yield f"{nominal} {upper * 1000:+.0f}/{lower * 1000:+.0f} µm", low, high
    yield chance.choice([f"{low} … {high}", f"{low}..{high}", f"{high}/{low}"]), low, high
    yield chance.choice([f"{low} min {high} max", f"≥{low} ≤{high}"]), low, high
    yield chance.choice([f"{high} max", f"MAX. {high}", f"<= {high}"]), None, high
    yield chance.choice([f"{low} min", f"≥ {low}"]), low, None
    width = upper - lower
    yield f"{nominal} {chance.choice(['±', '+/-', '+-'])}{width}", nominal - width, nominal + width
    yield f"{nominal} -{width}", nominal - width, nominal
    yield f"{nominal}+{width}", nominal, nominal + width


def test_random_sizes_in_every_notation_are_read_back():
    chance = random.Random(1)
    for _ in range(300):
        nominal = Decimal(chance.randrange(100, 30_000)) / 100
        lower, upper = sorted(Decimal(x) / 1000 for x in chance.sample(range(-300, 300), 2))
        for text, low, high in written(chance, nominal, lower, upper):
            unit = "" if "µ" in text else chance.choice(["", " mm", " in", '"'])
            scale = Decimal("25.4") if unit in (" in", '"') else 1
            spelt = text.replace("-", chance.choice("-−–")) if "+-" not in text else text
            if ".." not in text and "MAX." not in text:
                spelt = spelt.replace(".", chance.choice(".,"))
            spelt = chance.choice(["", "Ø", "⌀ "]) * text[0].isdigit() + spelt + unit
            assert DrawnSize.parse(spelt)[:2] == (low and low * scale, high and high * scale), spelt


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (own(size="30"), "no tolerance"),
        (own(size="30 0.2"), "as the drawing has it"),
        (own(size="30/-0.2"), "as the drawing has it"),
        (own(size="12 H7 (+0.18/0)"), "0.018"),
        (own(size="12 ZC7"), "as the drawing has it"),
        (own(size="12 u6"), "Add its deviations"),
        (own(size="30 -0.2", upper="30.2"), "only one of them"),
        (own(size="12 +18"), "unusual"),
        (own(size="1.50-1.48"), "could be two limits"),
        (own(size="40-60", unit="HB"), "could be two limits"),
        (own(size="12 +18", unit="MM "), "unusual"),
        (own(size="23 +0.075/+0.035 µm"), "unusual"),
        (own(size="12 h14 (+0.43)"), "as the drawing has it"),
        (own(size="1x45 ±0.2"), "as the drawing has it"),
        (own(nominal=30, upper_deviation=30, lower_deviation="29.8"), "unusual"),
        (own(nominal=30, lower_deviation="0.1"), "swapped"),
        (own(upper="12,500", unit="N"), "two ways"),
        (own(size="12,500 max", unit="N"), "two ways"),
        (own(size="1 ±0.1", name="Ширина"), "small Latin letters"),
        (bush(size="34 +0.85/+0.045"), "unusual"),
        (bush(size="34.045 … 34.085"), "outside_diameter_mm"),
        (bush(size="34 +0.085/+0.045", outside_diameter_mm=35), "only one of them"),
    ],
)
def test_what_is_unclear_or_unlikely_is_refused(content, cause):
    with pytest.raises(InputError, match=cause):
        admit_recipe(content)


def test_a_reason_admits_an_unlikely_size_and_goes_with_it():
    setup = set_up(admit_recipe(own("Cut to length later", size="12 +18")))
    assert "Cut to length later" in str(setup.departures[-1])


def test_a_methods_size_gives_the_same_plan_as_its_keys():
    by_keys = set_up(examples.recipe()).plan.limits
    for part in (
        {"size": "34 +0.085/+0.045"},
        {"size": "34.045…34.085", "outside_diameter_mm": 34},
    ):
        stored = admit_recipe(bush(**part)).model_dump(mode="json", exclude_none=True)
        assert set_up(admit_recipe(stored)).plan.limits == by_keys


def test_one_deviation_means_that_the_other_is_nought_but_not_in_a_stored_recipe():
    content = own(name="width", nominal=30, lower_deviation="-0.2")
    assert limits(content) == (Decimal("29.8"), 30)
    with pytest.raises(ConflictError, match="only one deviation"):
        set_up(parse_recipe(content)).require_fit()


def test_keys_are_made_from_labels():
    labels = ("Flange Ø, side 2", "Ширина", "Width", "Width")
    content = own() | {"characteristics": [{"label": x, "size": "1 ±0.1"} for x in labels]}
    names = [each.name for each in admit_recipe(content).characteristics]
    assert (names[:3], len(set(names))) == (["flange_side_2", "value_2", "width"], 4)
