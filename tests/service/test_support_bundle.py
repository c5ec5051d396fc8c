"""A bundle has no secret, and its frames read as they did at the bench."""

import io
import zipfile

import pytest

from simulators import Fault, Moment, Simulator, Wiring
from station.model import Role
from tests.support import examples
from tests.support.in_process import in_process
from tests.support.processes import command, wait_for
from tests.support.service import PASSWORD, furnish

SECRETS = """# password = "hush-old"
[notify.webhook]
url = "http://127.0.0.1:1/hush-path"
secret = "hush-key"
"""


def replayed(api, folder, *options):
    (folder / "b.zip").write_bytes(api.get("/support-bundle").content)
    return command("replay", folder / "b.zip", *options)


def test_a_cycle_and_a_fault_are_found_again(tmp_path, simulator):
    with in_process(furnish(tmp_path, simulator, SECRETS), simulator) as api:
        api.make_ready()
        api.ok("/bench/job/end")
        tried = api.get("/settings/devices").json()["content"]
        tried["indicators"]["main"]["protocol"] = "starrett-iq"
        api.ok("/settings/devices/try", content=tried)
        sound = replayed(api, tmp_path)
        assert all(words in sound.stdout for words in ("frame: holding, 9", "indicator main: "))
        assert (sound.returncode, "PROBLEM" in sound.stdout) == (0, False)

        simulator.inject(Fault.SILENCE, Moment.NOW)
        wait_for(lambda: "main: PROBLEM" in replayed(api, tmp_path).stdout)
        assert "The device is silent" in replayed(api, tmp_path).stdout

        other = tmp_path / "other.toml"
        other.write_text(api.config.read_text().replace("mitutoyo-mux", "starrett-iq"))
        assert "do not fit the settings" in replayed(api, tmp_path, "--config", other).stdout

        with zipfile.ZipFile(io.BytesIO(api.get("/support-bundle").content)) as bundle:
            parts = {name: bundle.read(name).decode() for name in bundle.namelist()}
        assert "Starting bench-1" in parts["logs/bench-1.log"]
        assert '"pyserial"' in parts["versions.json"]
        assert [name for name, text in parts.items() if "hush" in text or PASSWORD in text] == []
        api.sign_in(Role.OPERATOR)
        assert api.get("/support-bundle").status_code == 403
    assert "no support bundle" in command("replay", api.config).stderr


@pytest.mark.parametrize(
    ("wiring", "lines"),
    [
        (
            Wiring(rig="valve", rtu=True, protocol="modbus", thermometer="owen-mv110-8a"),
            ("load cell: ", " N", "output module: valve off", "thermometer: channel 2: 23.4 °C"),
        ),
        (Wiring(rig="manual", transmitter="owen-mv110-1td", protocol="opto-rs"), ("load cell: ",)),
    ],
)
def test_each_kind_of_device_is_read_again(tmp_path, wiring, lines):
    with Simulator(wiring=wiring) as simulator:
        simulator.set_temperatures(21, 23.4)
        with in_process(furnish(tmp_path, simulator), simulator) as api:
            simulator.put(examples.MANDREL)
            wait_for(lambda: all(x in replayed(api, tmp_path).stdout for x in lines))
            result = replayed(api, tmp_path)
    assert "PROBLEM" not in result.stdout
    assert "indicator main: " in result.stdout
