"""Measures a bush with the `gauge-station` that the argument names, from an empty folder."""

import sys
import tempfile

from tests.support.processes import serving
from tests.support.service import Client


def measure_with(program):
    with (
        tempfile.TemporaryDirectory() as folder,
        serving("demo", "--no-browser", "--port", 0, program=[program], cwd=folder) as demo,
        Client(demo.url) as api,
    ):
        token = api.ok(f"{demo.url}/api/demo/sessions", role="admin")["token"]
        api.headers["Authorization"] = f"Bearer {token}"
        api.begin("installed")
        api.reach("needs_zero")
        api.ok("/bench/zero")
        api.reach("ready")
        record = api.ok("/bench/measure")
        assert record["outcome"] == "pass", record
        certificate = "/api/v1/lot/certificate?name=installed"
        for path in ("/bench", f"/records/{record['id']}", "/static/station.css", certificate):
            api.get(demo.url + path, headers={"Accept-Language": "ru"}).raise_for_status()
        print(f"The installed program measured a bush: {record['characteristics'][1]['text']} mm")


if __name__ == "__main__":
    measure_with(sys.argv[1])
