"""Holds each lot's end against the true bushes and the people's diary."""

from station.model import LotState
from tests.people.certificate import CustomersCopy, Reading
from tests.people.engineer import REASON

MARGIN_MM, _TWINS_MM, _FAR_OUT_MM = 0.002, 0.012, 0.4
# The correction C of the worked example's tooling.
_MANDREL_DELTA_Z_MM = -0.001
_DISPOSITIONS = ("Accepted", "By concession", "Rejected", "Voided")


def wrongs_of(diary, state):
    """Pairs of a kind of wrong and its detail."""
    if not state.is_end:
        yield "lots with no end", state
    if not diary.script.mistakes:
        yield from _sound_lot(diary, state)
    if state is LotState.RELEASED:
        paper = Reading(diary.issued[-1])
        for check in (_accepted, _sample, _counts, _accounted, _named, _paper, _customers, _export):
            yield from check(diary, paper)


def _sound_lot(diary, state):
    """A sample that truly fails is nobody's mistake, and must give a finding."""
    sample, causes = diary.lot.sample, diary.unexplained
    doubtful = sum(bush.outside_mm > -diary.allowed_mm for bush in diary.went_in)
    if "sample_failed" in diary.seen and doubtful > sample.accept:
        return
    if has_a_twin_of_the_mandrel(diary):
        return
    if causes or not (diary.seen or state is LotState.RELEASED):
        yield "sound lots with a finding", f"{state}, {sorted(causes)}"


def has_a_twin_of_the_mandrel(diary):
    """Its one finding is on a bush that truly reads like the mandrel, which nobody could tell."""
    twin = any(
        abs(bush.delta_z_mm - _MANDREL_DELTA_Z_MM) <= 0.001 + diary.allowed_mm
        for bush in diary.went_in
    )
    causes = diary.unexplained - {"awaiting_measurement"}  # QA may send it back.
    return twin and not diary.script.mistakes and causes == {"like_master"}


def _accepted(diary, paper):
    covered = diary.signed | diary.conceded
    for record in diary.issued[-1].shipped:
        bush = diary.strokes[record].bush
        if bush.outside_mm > diary.allowed_mm and record not in covered:
            yield "bad parts accepted", f"{record[-4:]} is {bush.outside_mm:.4f} out"
        if bush.crushed and covered.isdisjoint(diary.records_of(bush)):
            yield "crushed parts accepted", record[-4:]
    if diary.unanswered_alarms:
        yield "alarms that nobody answered", len(diary.unanswered_alarms)


def _sample(diary, paper):
    if not paper.on_the_sample:
        return
    plan, covered = diary.lot.sample, diary.signed | diary.voided_on_a_finding
    clear = (bush for bush in _in_the_sample(diary) if bush.outside_mm > diary.allowed_mm)
    bad = sum(covered.isdisjoint(diary.records_of(bush)) for bush in clear)
    if bad > plan.accept and "sample_voided" not in diary.signed_causes:
        yield "lots accepted on a bad sample", f"{bad} bad"
    if len(diary.strokes) < plan.size:
        yield "lots accepted on a bad sample", f"only {len(diary.strokes)} strokes"


def _in_the_sample(diary):
    """An unnumbered bush that was replaced after a spoilt stroke is like one never drawn."""
    judged = {stroke.inside for stroke in diary.strokes.values() if stroke.judged}
    return [
        bush
        for bush in diary.went_in
        if diary.lot.numbered or bush in judged or bush.outside_mm > _FAR_OUT_MM
    ]


def _counts(diary, paper):
    if paper.total("Parts") != paper.total(*_DISPOSITIONS):
        yield "counts that do not add up", paper.rows
    if paper.total("Accepted", "By concession") != len(diary.issued[-1].shipped):
        yield "counts that do not add up", paper.rows
    row, quantity = _own_row(diary, paper), diary.lot.quantity
    signed = {"not_all_measured", "surplus"} & diary.signed_causes
    stated = row["Parts"] - row["Voided"] + paper.on_the_sample
    if quantity and row["Parts"] > row["Voided"] and stated != quantity and not signed:
        yield "counts that do not add up", f"{row} of {quantity}"


def _accounted(diary, paper):
    """A bush with no number and no verdict can only be counted among the cycles without one."""
    row, strokes, went_in = _own_row(diary, paper), diary.strokes.values(), diary.went_in
    unjudged = went_in - {stroke.inside for stroke in strokes if stroke.judged}
    loose = 0 if diary.lot.numbered else min(len(unjudged), paper.without_verdict)
    loose += sum(_answered_under_another_number(diary, bush) for bush in went_in)
    loose += _taken_for_repeats(diary, paper)
    short = row["Not measured"] if "not_all_measured" in diary.signed_causes else 0
    if row["Parts"] + loose + short < len(went_in):
        yield "parts that vanished", f"{len(went_in)} went in, {row}"
    exact = not diary.script.mistakes and not diary.seen
    if row["Parts"] > len(strokes) or (exact and row["Parts"] != len(went_in)):
        yield "parts from nowhere", f"{len(went_in)} went in, {row}"


def _taken_for_repeats(diary, paper):
    """Under the last one's number, a bush that fails or is its twin looks like that one again."""
    own = {stroke.bush for stroke in diary.strokes.values()}
    return len(
        {
            each.inside
            for each in diary.strokes.values()
            if each.inside
            and each.inside not in own
            and each.serial
            and each.serial in paper.text
            and (
                each.outcome == "fail"
                or abs(each.inside.delta_z_mm - each.bush.delta_z_mm) < _TWINS_MM
            )
        }
    )


def _answered_under_another_number(diary, bush):
    """It has no record of its own, and the certificate gives QA's answer on the one that it got."""
    taken_for = {each.bush for each in diary.strokes.values() if each.inside is bush}
    records = (record for other in taken_for for record in diary.records_of(other))
    return bush not in taken_for and not diary.answered.isdisjoint(records)


def _named(diary, paper):
    shipped = {diary.strokes[record].bush for record in diary.issued[-1].shipped}
    left = [each for each in diary.strokes.values() if each.serial and each.bush not in shipped]
    named = {each.bush for each in left if each.serial in paper.text}
    if unnamed := sorted({each.serial for each in left if each.bush not in named}):
        yield "parts that vanished", f"{unnamed} neither accepted nor named"


def _paper(diary, paper):
    *earlier, last = diary.issued
    if (
        paper.facts["Lot"] != diary.lot.name
        and "corrected_after_release" not in diary.signed_causes
    ):
        yield "wrong certificates", f"for {paper.facts['Lot']}"
    if earlier and earlier[-1].number not in paper.text:
        yield "wrong certificates", f"does not supersede {earlier[-1].number}"
    for words in (last.number, *paper.printed_rows) if last.text else ():
        if words.replace(" ", "") not in last.text.replace(" ", "").replace("\u200b", ""):
            yield "wrong certificates", f"the PDF lacks “{words}”"


def _customers(diary, report):
    issued = diary.issued[-1]
    paper = CustomersCopy(issued.certificate)
    bushes = [diary.strokes[record].bush for record in issued.shipped]
    accepted = len(bushes) + report.on_the_sample
    if "surplus" in diary.signed_causes:
        # Some were measured twice, and nobody knows which. No part may go twice.
        is_right = paper.quantity <= min(accepted, diary.lot.quantity or accepted)
    else:
        is_right = paper.quantity == accepted
    if not is_right:
        yield "wrong certificates", f"for {paper.quantity}, with {len(bushes)} accepted"
    if paper.says_each_was_measured and paper.quantity > len(bushes):
        yield "wrong certificates", "says that each part was measured"
    failed = [each for each in issued.shipped if diary.strokes[each].outcome == "fail"]
    if failed and "by concession" not in paper.text:
        yield "wrong certificates", "is silent on a concession"
    known = set(issued.shipped) - (diary.signed - issued.signed_by_then)
    is_out = any(diary.strokes[each].bush.outside_mm > diary.allowed_mm for each in known)
    if is_out and "None." in paper.text:
        yield "wrong certificates", "has no reservation, and a part is out"
    if report.on_the_sample and paper.bad_in_the_sample < report.total("Rejected"):
        yield "wrong certificates", f"has {paper.bad_in_the_sample} of the sample's fails"
    if REASON in paper.text and "by concession" not in paper.text:
        yield "wrong certificates", "gives an internal reason"


def _export(diary, _report):
    going = {key for key, fate in diary.exported.items() if fate in ("accepted", "conceded")}
    if going != set(diary.issued[-1].shipped):
        yield "wrong exports", f"{len(going)} accepted"
    if missing := diary.strokes.keys() - diary.exported.keys():
        yield "wrong exports", f"{len(missing)} records are missing"


def _own_row(diary, paper):
    nothing = dict.fromkeys(("Parts", "Voided", "Not measured"), 0)
    return paper.rows.get(diary.recipe, nothing)
