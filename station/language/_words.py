"""The names of things that pages, files and reports all show."""

from station.model import Flag, Outcome, Role, StudyKind, term

OUTCOMES = {
    Outcome.PASS: term("Pass"),
    Outcome.FAIL: term("Fail"),
    Outcome.INVALID: term("Invalid"),
    Outcome.ABORTED: term("Stopped"),
    Outcome.INTERRUPTED: term("Interrupted"),
}
FLAGS = {
    Flag.SUSPECT: term("Suspect"),
    Flag.LIKE_MANDREL: term("Like the master"),
    Flag.TYPED: term("Typed"),
    Flag.DRIFTED: term("Drifted"),
}
ROLES = {Role.OPERATOR: term("Operator"), Role.QA: term("QA"), Role.ADMIN: term("Administrator")}
STUDIES = {
    StudyKind.UNCERTAINTY: term("Uncertainty u"),
    StudyKind.COMPARABILITY: term("Comparability"),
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
}
UNITS = (term("mm"), term("mm²"), term("mm/s"), term("N"), term("min"), term("h"), term("MPa"))
