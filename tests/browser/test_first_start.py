"""From an empty folder to a released lot, with no command but the one that starts the station."""

import pytest

from simulators import Simulator, Wiring
from tests.support.first_start import COMPANY, LOT, FirstStart
from tests.support.processes import command, serving


@pytest.mark.long
@pytest.mark.timeout(400)
@pytest.mark.parametrize(("rig", "code"), [("controller", "en"), ("valve", "ru"), ("manual", "en")])
def test_from_an_empty_folder_to_a_released_lot(page, tmp_path, rig, code):
    with (
        Simulator(seed=3, wiring=Wiring(rig=rig)) as simulator,
        serving("run", "--port", 0, cwd=tmp_path) as station,
    ):
        certificate = FirstStart(page, station.url, simulator, code).walk()
    assert all(words in certificate for words in (COMPANY, LOT, "quentin"))
    assert "DRAFT" not in certificate
    assert command("audit", cwd=tmp_path).returncode == 0
    assert "# only this PC" in (tmp_path / "station.toml").read_text("utf-8")
