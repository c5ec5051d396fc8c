"""The names of things that pages, files and reports all show."""

from station.model import (
    Answer,
    Decision,
    Disposition,
    FindingAnswered,
    Flag,
    LotState,
    Occasion,
    Outcome,
    Purpose,
    Role,
    StudyKind,
    Term,
    say,
    term,
)

OUTCOMES = {
    Outcome.PASS: term("Pass"),
    Outcome.FAIL: term("Fail"),
    Outcome.INVALID: term("Invalid"),
    Outcome.ABORTED: term("Stopped"),
    Outcome.INTERRUPTED: term("Interrupted"),
}
# What the operator of a manual frame must do with the load.
CUES = {
    "more": say("more", "More"),
    "hold": say("hold", "Hold"),
    "less": say("less", "Less"),
    "let_go": say("let_go", "Let go"),
}
FLAGS = {
    Flag.SUSPECT: term("Suspect"),
    Flag.LIKE_MANDREL: term("Like the master"),
    Flag.REPEATED: term("Measured again"),
    Flag.SAME_PART: term("Said to be the same part"),
    Flag.OTHER_PART: term("Another part had its number"),
    Flag.TYPED: term("Typed"),
    Flag.VALVE_FRAME: term("Valve frame"),
    Flag.MANUAL_FRAME: term("Manual frame"),
    Flag.SPEED_NOT_MEASURED: term("Speed not measured"),
    Flag.DRIFTED: term("Drifted"),
    Flag.MOVED: term("Moved"),
    Flag.ESTABLISHING: term("Towards its value"),
    Flag.CONFIRMED: term("Second stroke"),
    Flag.CREPT: term("Crept"),
    Flag.DOUBTED: term("Unlike this tooling"),
    Flag.NEW_ORIGIN: term("New origin of the indicator"),
}
ROLES = {Role.OPERATOR: term("Operator"), Role.QA: term("QA"), Role.ADMIN: term("Administrator")}
STUDIES = {
    StudyKind.UNCERTAINTY: term("Uncertainty u"),
    StudyKind.COMPARABILITY: term("Comparability"),
    StudyKind.TYPE1: term("Type 1 study"),
    StudyKind.GRR: term("Gauge R&R"),
    StudyKind.LINEARITY: term("Linearity and bias"),
    StudyKind.ATTRIBUTE: term("Attribute agreement"),
}
DECISIONS = {
    Decision.CONCESSION: term("Accepted by concession"),
    Decision.REJECT: term("Rejected"),
    Decision.VOID: term("Voided"),
    Decision.REMEASURE: term("To be measured again"),
}
LOT_STATES = {
    LotState.OPEN: term("In progress"),
    LotState.CLOSED: term("Closed"),
    LotState.HELD: term("Held"),
    LotState.RELEASED: term("Released"),
    LotState.REJECTED: term("Lot rejected"),
    LotState.CANCELLED: term("Cancelled"),
}
DISPOSITIONS = {
    Disposition.ACCEPTED: term("Accepted"),
    Disposition.CONCEDED: term("Accepted by concession"),
    Disposition.REJECTED: term("Rejected"),
    Disposition.IN_DOUBT: term("In doubt"),
    Disposition.AWAITED: term("To be measured again"),
    Disposition.VOIDED: term("Voided"),
}
_ANSWERS = {
    Answer.ACCEPT: term("The verdicts stand"),
    Answer.REJECT: term("Rejected"),
    Answer.REMEASURE: term("To be measured again"),
    Answer.VOID: term("Voided"),
    Answer.SORT: term("To be sorted in full"),
}
_ON_A_PORTION = {
    Answer.SORT: term("Sorted"),
    Answer.REJECT: term("Scrapped"),
    Answer.ACCEPT: term("Accepted as it is"),
}
PURPOSES = {
    Purpose.SETUP: term("Set-up pieces"),
    Purpose.FIRST_OFF: term("First-off"),
    Purpose.PATROL: term("Patrol check"),
    Purpose.LAST_OFF: term("Last-off"),
    Purpose.FINAL: term("Final inspection"),
}
CHECK_RESULTS = {
    "good": term("Good"),
    "failed": term("Failed"),
    "out_of_control": term("Out of control"),
    "short": term("Not complete"),
}
PRESS_STATES = {
    "needs_first_off": term("Needs a first-off"),
    "needs_approval": term("Waits for approval"),
    "running": term("Running"),
    "stopped": term("Press stopped"),
    "held": term("Held: needs a new first-off"),
    "finished": term("Run finished"),
}
OCCASIONS = {
    Occasion.REJECTED_LOT: term("Rejected lot"),
    Occasion.HELD_PORTION: term("Held portion"),
    Occasion.COMPLAINT: term("Complaint"),
}
LOT_DETAILS = {
    "quantity": term("Quantity, pcs"),
    "customer": term("Customer"),
    "order": term("Order"),
}
COLOURS = {
    "red": term("red"),
    "orange": term("orange"),
    "yellow": term("yellow"),
    "green": term("green"),
    "blue": term("blue"),
    "violet": term("violet"),
    "brown": term("brown"),
    "black": term("black"),
    "white": term("white"),
    "pink": term("pink"),
    "purple": term("purple"),
    "grey": term("grey"),
    "light-blue": term("light blue"),
    "light-green": term("light green"),
    "none": term("no colour"),
}
# Listed only so that they get into the catalogue of translations.
UNITS = (
    term("ms"),
    term("mm"),
    term("mm²"),
    term("mm/s"),
    term("N"),
    term("min"),
    term("h"),
    term("MPa"),
)


def answer_word(given: FindingAnswered) -> Term:
    if given.concedes:
        return DECISIONS[Decision.CONCESSION]
    if given.scrapped is not None:
        return _ON_A_PORTION[given.answer]
    if given.answer is Answer.ACCEPT and not given.records:
        return term("Accepted as it is")
    return _ANSWERS[given.answer]
