"""A patrol check of five parts from its tap to its end, beside five single parts."""

import time
from statistics import median

from benchmarks.cycle import true_to_life
from benchmarks.figures import Figure
from station.model import Role
from tests.support import examples
from tests.support.presses import PLAN
from tests.support.service import NAMES, PASSWORD

ROUNDS = 5
SIZES = [examples.GOOD + step / 1000 for step in (-4, -2, 0, 2, 4)]


def work(api, job):
    """Does what the page says, at once, until the job ends."""
    api.ok("/bench/job", tooling=examples.TOOLING_ID, **job)
    parts = 0
    while (state := api.state()) != "no_job":
        if state == "needs_temperatures":
            api.ok("/bench/temperatures", block_c=21, part_c=21)
        elif state == "needs_zero":
            api.zero()
        elif state == "needs_verification":
            api.verify()
        elif state == "ready":
            assert api.measure(SIZES[parts])["outcome"] == "pass"
            parts += 1


def seconds(action):
    began = time.perf_counter()
    action()
    return time.perf_counter() - began


def five_single_parts(api):
    for size in SIZES:
        while api.state() != "ready":
            pass
        assert api.measure(size)["outcome"] == "pass"


def measure(run):
    pressed = examples.usual_recipe(id="pressed", control_plan=PLAN)
    with true_to_life(more=[pressed]) as api:
        singles = []
        for _ in range(ROUNDS):
            api.reach("ready")
            singles.append(seconds(lambda: five_single_parts(api)))
        api.ok("/bench/job/end")
        api.zero()
        api.reach("no_job")
        check = {"recipe": "pressed", "lot": "run"}
        work(api, check | {"purpose": "first_off"})
        api.ok("/bench/first-off", name="run", approver=NAMES[Role.QA], password=PASSWORD)
        patrols = []
        for _ in range(ROUNDS):
            time.sleep(1)  # The frame has opened by the time that the next check is tapped.
            patrols.append(seconds(lambda: work(api, check | {"purpose": "patrol"})))
        proofs = api.get("/records?lot=run&kind=verification").json()["items"]
        assert len(proofs) == ROUNDS + 1, "each check must have measured its check standard"
    yield Figure("A patrol check of five parts", median(patrols), "s", median(singles), times=1.7)
