"""What each of Nelson's rules looks for on a control chart."""

from station.model._message import term

NELSON_RULES = {
    1: term("a point beyond the control limits"),
    2: term("nine in a row on one side of the centre"),
    3: term("six in a row rising or falling"),
    4: term("fourteen in a row going up and down"),
    5: term("two of three beyond 2σ on one side"),
    6: term("four of five beyond 1σ on one side"),
    7: term("fifteen in a row within 1σ"),
    8: term("eight in a row beyond 1σ, on both sides"),
}
