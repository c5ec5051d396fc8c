"""Sets up a bench and measures a bush with the `gauge-station` that the argument names."""

import subprocess
import sys
import tempfile
from pathlib import Path

from tests.support.demo import entered
from tests.support.processes import serving


def set_up_with(program):
    for system, file in (("linux", "gauge-station.service"), ("windows", "station-task.xml")):
        with tempfile.TemporaryDirectory() as folder:
            line = [program, "init", "bench", "--rig", "valve", "--system", system]
            subprocess.run(line, cwd=folder, check=True, stdout=subprocess.DEVNULL)
            assert Path(folder, "bench", "autostart", file).is_file()


def use_each_library(api):
    for path in (
        *("/", "/process", "/lots", "/openapi.json", "/docs", "/metrics"),
        *("/help/lots", "/help/pictures/lot.png"),
        *("/api/v1/lot/label?name=installed", "/api/v1/export?format=xlsx&lot=installed"),
    ):
        answer = api.get(api.url + path, follow_redirects=True).raise_for_status()
    upload = api.post("/setup/upload?name=records.xlsx", content=answer.content)
    assert "method" in upload.json()["message"], upload.text  # Read, and found to be no part list.
    values = "value\n" + "".join(f"34.06{digit}\n" for digit in "3141592653589793")
    study = api.post("/study-file/report?kind=capability&lower=34&upper=34.1", content=values)
    assert study.content.startswith(b"%PDF"), study.text
    positions = "housing,journal\n50.003,46.003\n"
    fit = api.post("/assembly/fit?scheme=iso13778-5&stock=A=2,B=2,C=2", content=positions)
    assert fit.json()["fitted"] == 1, fit.text


def measure_with(program):
    with (
        tempfile.TemporaryDirectory() as folder,
        serving("demo", "--no-browser", "--port", 0, program=[program], cwd=folder) as demo,
        entered(demo) as api,
    ):
        api.begin("installed")  # It waits for the history.
        assert api.get("/lot?name=B-104").json()["state"] == "open"
        api.reach("needs_zero")
        api.ok("/bench/zero")
        api.reach("needs_verification")
        assert api.ok("/bench/verify")["outcome"] == "pass"
        api.reach("ready")
        record = api.ok("/bench/measure")
        assert record["outcome"] == "pass", record
        certificate = "/api/v1/lot/certificate?name=installed"
        for path in ("/bench", f"/records/{record['id']}", "/static/station.css", certificate):
            api.get(demo.url + path, headers={"Accept-Language": "ru"}).raise_for_status()
        use_each_library(api)
        print(f"The installed program measured a bush: {record['characteristics'][1]['text']} mm")


if __name__ == "__main__":
    set_up_with(sys.argv[1])
    measure_with(sys.argv[1])
