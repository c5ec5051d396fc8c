"""Three benches, and a plant that changes its mind while their links and processes are down."""

from station.model import Role
from tests.support.examples import RECIPE_ID, TOOLING_ID
from tests.support.processes import wait_for
from tests.support.service import NAMES, PASSWORD, Client

BENCHES = ("bench-1", "bench-2", "bench-3")
SIZES = (34.058, 34.071, 34.064)


def measure(api, first):
    return [api.measure(size, serial=f"S{n}") for n, size in enumerate(SIZES, first)]


def close(api, lot):
    api.ok("/bench/job/end")
    api.zero()
    api.reach("no_job")
    api.ok("/lot/state", name=lot, state="closed")


def lot_at(api, name):
    found = api.get("/lot", params={"name": name}).json()
    causes = sorted((x["code"], x["waiting"]) for x in found.get("findings", ()) if x["open"])
    return found.get("state"), found.get("tally"), causes


def fall_apart(plant, database):
    """Ends with every process running, and only the cable of bench-1 pulled.

    Gives the operator's session at each bench.
    """
    plant.start_service()
    one, two, three = map(plant.add_bench, BENCHES)
    sessions = {}
    for name, api in plant.benches.items():
        with Client(api.url) as operator:
            given = operator.ok("/sessions", name=NAMES[Role.OPERATOR], password=PASSWORD)
        sessions[name] = {"Authorization": f"Bearer {given['token']}"}
        api.make_ready(f"of {name}")
        again, *_ = measure(api, 1)
    close(three, "of bench-3")
    wait_for(lambda: lot_at(plant.qa, "of bench-3")[0] == "closed")

    plant.cables["bench-1"].pull()
    three.process.kill()
    [recipe] = plant.qa.get("/setup/recipes").json()
    recipe["content"]["part"]["lower_deviation_mm"] = "0.050"
    plant.qa.ok("/setup/recipes", content=recipe["content"], based_on=1)
    plant.qa.ok("/decisions", records=[again["id"]], decision="remeasure", reason="a burr")
    plant.qa.ok("/lot/state", name="of bench-3", state="open", reason="a burr")
    database.stop()
    measure(two, 4)
    plant.qa.process.kill()
    plant.cables["bench-2"].pull()
    database.start()
    plant.start_service()
    plant.qa.ok("/setup/tooling/recall", tooling=TOOLING_ID, since="2020-01-01", reason="dropped")
    plant.chief.ok("/accounts/deactivate", name=NAMES[Role.OPERATOR])

    assert {record["outcome"] for record in measure(one, 4)} == {"pass"}
    close(one, "of bench-1")
    two.process.kill()
    plant.cables["bench-2"].plugged = True
    for name in ("bench-2", "bench-3"):
        plant.restart_bench(name)
    return sessions


def disagreements(plant, sessions):
    for row in plant.qa.get("/benches").json():
        if not row["online"] or row["behind"] or row["backlog"]:
            yield row
    for name, api in plant.benches.items():
        if api.get("/setup/recipes").json()[0]["version"] != 2:
            yield name, "has the old recipe"
        if "out of calibration" not in api.get("/bench/recipe", params={"recipe": RECIPE_ID}).text:
            yield name, "would use the tool"
        if api.get("/bench", headers=sessions[name]).status_code != 401:
            yield name, "lets the operator in"
        if (ours := lot_at(api, f"of {name}")) != (theirs := lot_at(plant.qa, f"of {name}")):
            yield name, ours, theirs
