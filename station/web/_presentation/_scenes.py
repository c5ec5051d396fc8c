"""Which drawing shows the operator what to do."""

from collections.abc import Sequence

from station.bench import State, View
from station.methods import Setup
from station.model import AskValue, AskYesNo, Kind, Message, Step, UnderLoad, reads_of, say

_OF_A_STATE = {
    State.NO_JOB: "scan",
    State.NEEDS_TEMPERATURES: "thermometer",
    State.NEEDS_ACTION: "attention",
    State.BLOCKED: "attention",
}
# By some words of the English sentence.
_OF_THE_TEST = {
    "rest a known weight": "weight",
    "Put a scrap part": "block-bush",
    "Put in the mandrel": "block-mandrel",
    "Lay a feeler": "feeler",
    "data cable": "cable",
    "plug the cable": "cable",
    "open the guard": "guard",
    "press the emergency stop": "emergency-stop",
    "reject bin": "bin",
    "switch it on?": "look",
    "Is it on": "look",
}


def scene_of(view: View) -> str:
    if view.blockers and view.blockers[0].code == "bin_awaited":
        return "bin"
    if view.setup is None or view.state in _OF_A_STATE:
        return _OF_A_STATE.get(view.state, "attention")
    scenes = view.setup.method.scenes
    if _wants_the_master(view):
        return scenes.master
    if view.activity and view.activity.number > len(view.setup.plan.bare.part.steps):
        return "look" if isinstance(view.activity.step, AskYesNo) else "caliper"
    if view.activity and scenes.loading and isinstance(view.activity.step, AskValue | AskYesNo):
        return "look"
    under_load = view.activity and isinstance(view.activity.step, UnderLoad)
    return scenes.loading if under_load and scenes.loading else scenes.part


def scene_of_the_test(said: Sequence[Message]) -> str:
    """In the acceptance test: the drawing of the first thing that the person has yet to do."""
    words = [f"{each.text} {each.terms.get('action', '')}" for each in said]
    fitting = (scene for text in words for word, scene in _OF_THE_TEST.items() if word in text)
    return next(fitting, "block-load")


def photographed_step(view: View) -> str | None:
    """Names the step whose photograph to show: "" for the general one, None for none."""
    if view.setup is None or view.state in _OF_A_STATE or _wants_the_master(view):
        return None
    return _name_of(view.activity.step) if view.activity else ""


def photographed_steps(setup: Setup) -> dict[str, Message]:
    """Gives the steps that can have their own photograph, each with its instruction."""
    named: dict[str, Message] = {}
    for number, step in enumerate(setup.plan.part.steps, 1):
        text = getattr(step, "text", None) or getattr(step, "where", None)
        name = _name_of(step)
        if name:
            named.setdefault(name, text or say("step", "Step {step}", step=number))
    return named


def _name_of(step: Step) -> str:
    """Gives a step's name, which all points of one characteristic or line share."""
    named = [step] if isinstance(step, AskValue | AskYesNo) else reads_of(step)
    return named[0].name.partition(".")[0] if named else ""


def _wants_the_master(view: View) -> bool:
    if view.activity:
        return view.activity.cycle.kind is Kind.ZERO
    codes = ("no_zero", "zero_check_due", "closing_check_due")
    return any(blocker.code in codes for blocker in view.blockers)
