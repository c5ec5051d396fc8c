"""The form or report of a study that was run at the bench."""

from dataclasses import replace
from decimal import Decimal

from station import statistics
from station.language import STUDIES, Language
from station.model import Record, StoredStudy, Study, StudyKind, term
from station.reports._layouts._gauges import grr_report, type1_report
from station.reports._layouts._msa import agreement_report, linearity_report
from station.reports._layouts._phrases import titled, versioned
from station.reports._layouts._report import Facts, Report, Text, Verdict
from station.reports._layouts._rig_form import RigStudy, rig_form
from station.reports._layouts._statistics_words import explain_problem
from station.store import Store
from station.studies import series_of


def study_report(store: Store, stored: StoredStudy, language: Language) -> Report:
    study, strokes = stored.study, store.studies.strokes(stored)
    facts = _facts(stored, strokes, language)
    found = [record.found(study.characteristic) if record else None for record in strokes]
    values = [study.value_of(record) if record else None for record in strokes]
    if study.limit_mm is None:
        limit = next((each for each in found if each), None)
        if limit and (study.characteristic or study.kind is not StudyKind.ATTRIBUTE):
            facts[language.text(term("Characteristic"))] = titled(limit, language)
        report = _gauge_study(study, values, _step_of(store, study, strokes[0]), facts, language)
    else:
        first, second = series_of(study, values)
        kind: RigStudy = "uncertainty" if study.kind is StudyKind.UNCERTAINTY else "comparability"
        report = rig_form(kind, first, second, study.limit_mm, facts, language)
    # Even with all its values, a study is a draft until its closing zero has confirmed them.
    return replace(report, draft=not stored.finished)


def study_verdict(store: Store, stored: StoredStudy, language: Language) -> Verdict | None:
    """None until the study is finished, or if its values allow no verdict."""
    _ = language.text
    if stored.result:
        passed = stored.result.passed
        return Verdict(passed, _("Passed") if passed else _("Not passed"))
    return study_report(store, stored, language).verdict if stored.finished else None


def _facts(stored: StoredStudy, strokes: list[Record | None], language: Language) -> dict[str, str]:
    _, job = language.text, stored.study.job
    operators = sorted({record.cycle.operator for record in strokes if record})
    finished = stored.closed_at if stored.finished else None
    return {
        _("Study"): job.lot,
        _("Station"): stored.station,
        _("Recipe"): versioned(job.recipe),
        _("Tooling"): versioned(job.tooling),
        _("Operator"): ", ".join(operators) or "–",
        _("Finished"): language.time(finished) if finished else "–",
    }


def _gauge_study(
    study: Study,
    taken: list[Decimal | None],
    step: float | None,
    facts: dict[str, str],
    language: Language,
) -> Report:
    _ = language.text
    values = [float(value) for value in taken if value is not None]
    try:
        if len(values) == len(taken):
            return _evaluated(study, values, step, facts, language)
        note = _("Measured so far: {done} of {all}.", done=len(values), all=len(taken))
    except statistics.StatisticsError as error:
        note = language.say(explain_problem(error))
    blocks = (Facts(tuple(facts.items())), Text(note))
    return Report(_(STUDIES[study.kind]), "", blocks, language=language)


def _evaluated(
    study: Study, values: list[float], step: float | None, facts: dict[str, str], language: Language
) -> Report:
    tolerance = float(study.tolerance_mm) if study.tolerance_mm else None
    parts = [str(slot.part) for slot in study.slots]
    appraisers = [slot.appraiser for slot in study.slots]
    truth = {str(number): float(each) for number, each in enumerate(study.references, 1)}
    if study.kind is StudyKind.LINEARITY:
        references = [truth[part] for part in parts]
        readings = list(zip(references, values, strict=True))
        return linearity_report(statistics.linearity(references, values), readings, facts, language)
    if study.kind is StudyKind.ATTRIBUTE:
        known = {part: bool(each) for part, each in truth.items()}
        agreed = statistics.agreement(parts, appraisers, list(map(bool, values)), known)
        return agreement_report(agreed, facts, language)
    if study.reference_mm is not None and tolerance:
        result = statistics.type1(values, float(study.reference_mm), tolerance, step)
        return type1_report(result, values, facts, language)
    return grr_report(statistics.gauge_rr(parts, appraisers, values, tolerance), facts, language)


def _step_of(store: Store, study: Study, first: Record | None) -> float | None:
    """The step of the gauge, if the study is of the value that it reads first."""
    if first is None or study.kind is not StudyKind.TYPE1 or study.characteristic:
        return None
    takes = store.records.evidence(first.id).takes
    return next((float(x.step_mm) for take in takes[:1] for x in take.series if x.step_mm), None)
