"""Through Debian's ser2net, as it is set up when it is installed."""

import asyncio
import shutil
import subprocess

import psutil
import pytest

from drivers import IndicatorSettings, examine
from simulators import Simulator
from tests.support.processes import free_port, wait_for

SETTINGS = r"""
connection: &gauge
    accepter: {accepter}tcp,127.0.0.1,{port}
    options:
      banner: \r\nser2net port \p device \d [\B] (Debian GNU/Linux)\r\n\r\n
      kickolduser: true
    connector: serialdev,{device},9600n81,local
"""


@pytest.mark.parametrize(
    ("accepter", "url", "advice"),
    [
        ("", "socket://127.0.0.1:{}", None),
        ("telnet(rfc2217),", "rfc2217://127.0.0.1:{}?ign_set_control", None),
        pytest.param(
            "telnet(rfc2217),", "rfc2217://127.0.0.1:{}", "?ign_set_control", marks=pytest.mark.long
        ),
    ],
)
def test_its_greeting_is_no_reply(tmp_path, missing, accepter, url, advice):
    def listens():
        return psutil.Process(server.pid).net_connections()

    program = shutil.which("ser2net") or shutil.which("/usr/sbin/ser2net")
    if not program:
        missing("ser2net was not found")
    port, settings = free_port(), tmp_path / "ser2net.yaml"
    with Simulator(pty=True) as simulator:
        settings.write_text(
            SETTINGS.format(accepter=accepter, port=port, device=simulator.indicator_url)
        )
        with subprocess.Popen([program, "-n", "-u", "-c", settings]) as server:
            try:
                wait_for(listens)
                gauge = IndicatorSettings(protocol="mitutoyo-mux", port=url.format(port))
                [found] = asyncio.run(examine(None, None, {"main": gauge}))
            finally:
                server.kill()
        if advice:
            assert advice in found.cause
        else:
            assert (found.cause, found.seen) == (None, f"{simulator.display_mm():.3f} mm")
