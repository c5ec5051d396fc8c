"""The kiosk's script, with a real Chromium on a screen that nobody sees."""

import os
import shutil
import signal
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.support.processes import command, wait_for

QUIET = (
    "--disable-gpu --disable-quic --disable-background-networking --disable-component-update "
    "--disable-sync --host-resolver-rules='MAP * ~NOTFOUND, EXCLUDE 127.0.0.1'"
)


@pytest.mark.long
def test_it_starts_after_the_pc_was_renamed(tmp_path, missing):
    class Station(BaseHTTPRequestHandler):
        def do_GET(self):
            asked.append(self.path)
            self.send_response(200)
            self.end_headers()

    chromium, asked = shutil.which("chromium"), []
    if not (chromium and shutil.which("xvfb-run")):
        missing("Chromium or xvfb-run was not found")
    (profile := tmp_path / ".config/chromium").mkdir(parents=True)
    (profile / "SingletonLock").symlink_to("its-old-name-4711")
    as_root = "--no-sandbox" if os.geteuid() == 0 else ""
    (tmp_path / "chromium").write_text(f'#!/bin/sh\nexec {chromium} {QUIET} {as_root} "$@"\n')
    (tmp_path / "chromium").chmod(0o755)
    environment = {"HOME": str(tmp_path), "PATH": f"{tmp_path}:{os.environ['PATH']}"}
    with ThreadingHTTPServer(("127.0.0.1", 0), Station) as station:
        threading.Thread(target=station.serve_forever).start()
        command("init", tmp_path / "bench", "--web-port", station.server_port)
        line = ["xvfb-run", "-a", "sh", tmp_path / "bench/autostart/kiosk.sh"]
        with subprocess.Popen(line, env=environment, start_new_session=True) as kiosk:
            try:
                wait_for(lambda: "/bench" in asked, "the kiosk's page")
            finally:
                os.killpg(kiosk.pid, signal.SIGTERM)
                station.shutdown()
