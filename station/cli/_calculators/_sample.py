"""The command that gives a sampling plan. It needs no station."""

from typing import Annotated

import typer

from station.cli._options import Json
from station.cli._terminal import print_json


def sample(
    quantity: Annotated[str, typer.Option(metavar="N", help="The parts in the lot.")],
    *,
    limiting_percent: Annotated[
        str | None, typer.Option(metavar="P", help="For a zero-defect plan: the share to refuse.")
    ] = None,
    risk_percent: Annotated[
        str | None, typer.Option(metavar="P", help="The risk of accepting it all the same: 10.")
    ] = None,
    aql: Annotated[str | None, typer.Option(metavar="X", help="For ISO 2859-1.")] = None,
    level: Annotated[str | None, typer.Option(help="S-1 to S-4, I, II (usual) or III.")] = None,
    tightened: Annotated[bool, typer.Option("--tightened", help="Table 2-B.")] = False,
    json: Json = False,
) -> None:
    """Say how many parts of a lot to measure, and how many of them may fail."""
    from station.model import Frozen, InputError, Quantity, Sampling, say, validated

    class Lot(Frozen):
        quantity: Quantity

    size = validated(Lot, {"quantity": quantity}).quantity
    keys = {"aql": aql, "level": level.upper() if level else level}
    keys |= {"limiting_percent": limiting_percent, "risk_percent": risk_percent}
    sampling = validated(Sampling, keys)
    if tightened and not sampling.aql:
        raise InputError(say("not_tightened", "A zero-defect plan has no tightened form."))
    plan = sampling.plan(size, tightened=tightened)
    if json:
        print_json({"sample": plan.sample, "accept": plan.accept, "reject": plan.reject})
    elif plan.sample == size:
        print(f"{sampling.described(tightened=tightened)}: measure all {size} parts.")
    else:
        print(f"{sampling.described(tightened=tightened)}: measure {plan.sample} of {size} parts.")
        print(f"Accept the lot if at most {plan.accept} fail; reject it at {plan.reject}.")
