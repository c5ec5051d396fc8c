"""What the keys of recipes and tooling are called. One that is not here goes by its own name."""

import re

from station.language import Language
from station.methods import METHODS, TOOLING_KINDS
from station.model import NELSON_RULES, Message, term

# A key or a [table] in a sentence. What is in braces is filled in later.
_NAMED = re.compile(r"(?<![{\w])[a-z]+(?:_[a-z0-9]+)+|\[[a-z]+\]")
_QUOTED = term("“{label}”")
_UNITS = {
    "_mm_s": "mm/s",
    "_mm2": "mm²",
    "_mm": "mm",
    "_n": "N",
    "_mpa": "MPa",
    "_percent": "%",
    "_deg": "°",
    "_c": "°C",
}

TOOLING_TITLES = {kind: model.called for kind, model in TOOLING_KINDS.items()}
KEYS = {
    **{key: label for method in METHODS.values() for key, label in method.labels.items()},
    "id": term("ID"),
    "method": term("Method"),
    "kind": term("Kind"),
    "name": term("Name"),
    "drawing_number": term("Drawing number"),
    "revision": term("Revision of the drawing"),
    "customer_part_number": term("Customer’s part number"),
    "size": term("Size, as on the drawing"),
    "bore_mm": term("Bore"),
    "lining_mm": term("Lining thickness"),
    "interval_months": term("Calibration interval, months"),
    "place": term("Where it is kept"),
    "clearance": term("Clearance"),
    "housing_swell": term("Swell of the housing"),
    "thermal_expansion": term("Thermal expansion"),
    "cells": term("Which shells go where"),
    "housing": term("Grade of the housing"),
    "journal": term("Grade of the journal"),
    "pairs": term("Pairs, like A+B; B+B"),
    "housings": term("Housings"),
    "journals": term("Journals"),
    "shells": term("Shells"),
    "lower_shells": term("Lower shells, if they differ"),
    "min_mm": term("Least"),
    "max_mm": term("Greatest"),
    "grade": term("Grade"),
    "colour": term("Colour"),
    "title": term("Name"),
    "drawing_standard": term("Standard that the drawing calls up"),
    "drawing_reason": term("Why the drawing differs, if it does"),
    "no_check_standard_reason": term("Why it does without a check standard, if it does"),
    "recipe": term("Recipe"),
    "tooling": term("Tooling"),
    "value_mm": term("Its value, unless the bench is to establish it"),
    "from_lot": term("Kept back from the lot"),
    "from_record": term("Its record in that lot"),
    "engine_type": term("Engine type"),
    "guard_band": term("Guard band"),
    "decision_rule": term("Decision rule"),
    "uncertainty": term("Inputs of the uncertainty budget, as limits"),
    "temperature_difference_c": term("Part against tooling, where not measured"),
    "yield_mm": term("Deflection under the load, where not computed"),
    "form_mm": term("Form of the part"),
    "uncertainty_mm": term("Uncertainty U of the calibration"),
    "block_uncertainty_mm": term("U of the block, if it differs"),
    "coverage_factor": term("Coverage factor k, if not 2"),
    "indicator": term("Indicator"),
    "scheme": term("Scheme"),
    "readings": term("Readings"),
    "part": term("Part"),
    "drawing": term("As the drawing states"),
    "options": term("Options"),
    "conditions": term("Conditions"),
    "eccentric": term("Eccentric bore"),
    "characteristics": term("Own characteristics"),
    "characteristics.name": term("Key"),
    "label": term("Label"),
    "type": term("Type"),
    "unit": term("Unit"),
    "lower": term("Lower limit"),
    "upper": term("Upper limit"),
    "balloon": term("Balloon number"),
    "nominal": term("Or a nominal"),
    "upper_deviation": term("Upper deviation"),
    "lower_deviation": term("Lower deviation"),
    "gauge": term("Gauge, unless typed"),
    "master_mm": term("Its master, unless closed"),
    "resolution_mm": term("Coarsest step"),
    "points": term("Points"),
    "take": term("Of the points, take"),
    "formula": term("Or a formula, such as a - b or range(a, b)"),
    "requires": term("Other recipes that its lots need; semicolons between"),
    "half": term("Series, if the scheme has two"),
    "points_per_line": term("Points on each line"),
    "wall_min_mm": term("Least wall s3"),
    "wall_max_mm": term("Greatest wall s3"),
    "reduced_area_mm2": term("Reduced cross-section A_cal"),
    "ring_tolerance_mm": term("Tolerance of the rings ±"),
    "housing_diameter_mm": term("Housing diameter"),
    "parallelism_mm": term("Tolerance of parallelism"),
    "lining_min_mm": term("Least lining"),
    "lining_max_mm": term("Greatest lining"),
    "lining_unevenness_mm": term("Greatest unevenness of the lining"),
    "flange_thickness_mm": term("Flange thickness, loaded side"),
    "flange_distance_mm": term("Distance between the flanges B3"),
    "flange_diameter_mm": term("Flange diameter"),
    "flange_thickness_tolerance_mm": term("Flange thickness, minus"),
    "flange_distance_tolerance_mm": term("Distance between flanges, plus"),
    "flange_diameter_tolerance_mm": term("Flange diameter ±"),
    "check_roughness": term("Check the roughness"),
    "gauge_block_mm": term("Block between the flanges"),
    "trace": term("Trace fields, such as press; coil"),
    "control_plan": term("Control plan, if a press is patrolled"),
    "first_off": term("First-off, pieces"),
    "patrol": term("Patrol check, pieces"),
    "every_minutes": term("Every so many minutes"),
    "last_off": term("Last-off, pieces"),
    "grace_minutes": term("Minutes until a late check is missed"),
    "reaction": term("After a bad check, also"),
    "sampling": term("Sampling, if not every part"),
    "aql": term("Or an AQL of ISO 2859-1"),
    "level": term("Inspection level"),
    "limiting_percent": term("Zero defects: limiting share"),
    "risk_percent": term("Risk"),
    "spc": term("Process control"),
    "rules": term("Nelson rules"),
    "subgroup": term("Subgroup size"),
    "spread": term("Chart of spread"),
    "target_cpk": term("Target Cpk"),
    "require_action": term("A broken rule needs a cause and an action"),
    "outside_diameter_mm": term("Outside diameter"),
    "upper_deviation_mm": term("Upper deviation"),
    "lower_deviation_mm": term("Lower deviation"),
    "width_mm": term("Width"),
    "wall_thickness_mm": term("Wall thickness"),
    "steel_thickness_mm": term("Steel thickness"),
    "material": term("Material"),
    "grooves_percent": term("Grooves"),
    "inside_min_mm": term("Least inside diameter"),
    "inside_max_mm": term("Greatest inside diameter"),
    "crush_min_mm": term("Least crush height"),
    "crush_max_mm": term("Greatest crush height"),
    "plated": term("Plated"),
    "coated": term("Coated"),
    "assembled": term("Assembled flanges"),
    "joint_faces_machined": term("Joint faces machined"),
    "flanged_width_mm": term("Flanged width"),
    "flange_area_mm2": term("Flange area"),
    "specific_load_mpa": term("Specific load"),
    "bearing": term("Bearing"),
    "journal_diameter_mm": term("Journal diameter"),
    "block_diameter_mm": term("Block diameter"),
    "elastic_reduction_mm": term("Elastic reduction v"),
    "checking_load_n": term("Checking load"),
    "load_tolerance_percent": term("Load tolerance ±"),
    "frame_load_n": term("Load of the frame"),
    "delta_z_lower_mm": term("Lower limit of Δz"),
    "delta_z_upper_mm": term("Upper limit of Δz"),
    "correction_mm": term("Correction C"),
    "uncertainty_limit_mm": term("Limit of uncertainty"),
    "comparability_limit_mm": term("Limit of comparability"),
    "gauge_tolerance_mm": term("Gauge tolerance ±"),
    "wall_tolerance_mm": term("Wall tolerance"),
    "width_tolerance_mm": term("Width tolerance"),
    "free_diameter_min_mm": term("Least free diameter"),
    "free_diameter_max_mm": term("Greatest free diameter"),
    "oil_clearance_min_mm": term("Least oil clearance"),
    "oil_clearance_max_mm": term("Greatest oil clearance"),
    "elastic_reduction": term("Table of elastic reduction"),
    "load_rounding": term("Rounding of the load"),
    "speed_mm_s": term("Speed"),
    "slowest_mm_s": term("Lowest speed"),
    "fastest_mm_s": term("Highest speed"),
    "coldest_c": term("Lowest temperature"),
    "warmest_c": term("Highest temperature"),
    "difference_c": term("Temperature difference"),
    "reduction_min_mm": term("Least reduction"),
    "reduction_max_mm": term("Greatest reduction"),
    "stated_at_deg": term("Stated at"),
    "measured_at_deg": term("Measured at"),
    "calibration_due": term("Calibration due"),
    "calibrated_on": term("Calibrated on"),
    "certificate": term("Certificate"),
    "serial_number": term("Serial number"),
    "in_use": term("In use"),
    "bench": term("At a plant: the bench that has it"),
    **dict.fromkeys(
        ("error_limit_mm", "error_limit_percent", "error_limit_c"), term("Limit of error ±")
    ),
    **dict.fromkeys(
        ("error_found_mm", "error_found_percent", "error_found_c"),
        term("Greatest error as found, before any adjustment"),
    ),
    "marked_diameter_mm": term("Marked diameter"),
    "mandrel_diameter_mm": term("Mandrel diameter"),
    "block_width_mm": term("Block width"),
    "mandrel_width_mm": term("Mandrel width"),
    "wear_limit_mm": term("Wear limit"),
    "go_ring_mm": term("GO ring"),
    "no_go_ring_mm": term("NO GO ring"),
    "ring_mm": term("Ring"),
    "setting_ring_mm": term("Setting ring"),
    "go_plug_mm": term("GO plug"),
    "no_go_plug_mm": term("NO GO plug"),
    "master_crush_mm": term("Crush height of the master"),
    "master_load_n": term("Load on the master"),
    "thickness_mm": term("Thickness"),
    "plate_gap_mm": term("Gap between the plates"),
    "master_width_mm": term("Width of the master"),
}

CHOICES = {
    "steel": term("Steel"),
    "steel-lead": term("Steel with lead alloy"),
    "steel-tin": term("Steel with tin alloy"),
    "steel-plastic": term("Steel with plastic"),
    "steel-aluminium": term("Steel with aluminium alloy"),
    "steel-copper": term("Steel with copper alloy"),
    "copper": term("Copper alloy"),
    "nearest": term("To the nearest step"),
    "up": term("Upward"),
    "value": term("Value"),
    "yes-no": term("Yes or no"),
    "main": term("Main bearing"),
    "big-end": term("Big end"),
    "small-end": term("Small end"),
    "range": term("Range R"),
    "deviation": term("Standard deviation S"),
    "upper": term("upper shell"),
    "lower": term("lower shell"),
    "limits": term("A value within its limits passes"),
    "iso14253-1": term("ISO 14253-1: 95 % sure to conform"),
    "iso3547-2": "ISO 3547-2",
    "iso12307-1": "ISO 12307-1",
}


_OF_POINTS = {
    "each": term("Each one"),
    "mean": term("Mean"),
    "least": term("Least"),
    "greatest": term("Greatest"),
    "range": term("Greatest less least"),
}


def choice_of(path: str, value: object, language: Language) -> str:
    if path == "characteristics.take":
        return language.text(_OF_POINTS[str(value)])
    if path == "spc.rules" and isinstance(value, int):
        return f"{value}: {language.text(NELSON_RULES[value])}"
    return language.text(CHOICES.get(str(value), str(value)))


def label_of(path: str, language: Language) -> str:
    """Gives the label and unit of a dotted path such as `part.width_mm`."""
    steps = [step for step in path.split(".") if not step.isdigit()]
    known = KEYS.get(".".join(steps)) or KEYS.get(steps[-1])
    if not known:
        return steps[-1]
    unit = next((unit for ending, unit in _UNITS.items() if path.endswith(ending)), None)
    return ", ".join(language.text(words) for words in (known, unit) if words)


def by_labels(message: Message, language: Language) -> str:
    """Gives the message with each key of a file replaced by its label in the editor."""

    def labelled(found: re.Match[str]) -> str:
        label = KEYS.get(found[0].strip("[]"))
        return language.text(_QUOTED, label=language.text(label)) if label else found[0]

    return language.say(message, lambda sentence: _NAMED.sub(labelled, sentence))
