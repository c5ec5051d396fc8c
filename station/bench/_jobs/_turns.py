"""Which check of its control plan a press may have next."""

from station.lots import PressState, RunSummary
from station.model import ConflictError, InputError, Purpose, Recipe, say

_REFUSALS = {
    PressState.NEEDS_FIRST_OFF: say(
        "first_off_needed", "This press needs a first-off, and its approval."
    ),
    PressState.FINISHED: say(
        "first_off_needed.finished", "This run has had its last-off. To go on, make a first-off."
    ),
    PressState.NEEDS_APPROVAL: say("approval_needed", "Have QA approve the first-off."),
    PressState.HELD: say(
        "first_off_needed.held", "The last check was bad, so this press needs a new first-off."
    ),
}


def require_its_turn(
    recipe: Recipe, purpose: Purpose, run: RunSummary | None, *, joined: bool
) -> None:
    if not purpose.is_a_check:
        return
    if not recipe.control_plan:
        problem = say(
            "no_control_plan",
            "The recipe {recipe} has no control plan. Ask QA to give it one.",
            recipe=recipe.id,
        )
        raise InputError(problem.at("purpose"))
    state = run.state if run else PressState.NEEDS_FIRST_OFF
    if purpose not in purposes_in(state, joined=joined):
        raise ConflictError(_REFUSALS[state])


def purposes_in(state: PressState, *, joined: bool) -> list[Purpose]:
    """A `joined` bench may not have heard of an approval yet. Its plant checks that at release."""
    always = [Purpose.SETUP, Purpose.FIRST_OFF]
    if state not in _REFUSALS or (joined and state is PressState.NEEDS_APPROVAL):
        return [Purpose.PATROL, Purpose.LAST_OFF, *always]
    return [*always, Purpose.LAST_OFF] if state is PressState.HELD else always
