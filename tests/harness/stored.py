"""A bridge that is started again and again on one file, and so on one database."""

import signal
import sqlite3
import time
from contextlib import closing

from harness.api import serve
from harness.process import ROOT, run, wait_until


class StoredBridge:
    def __init__(self, lab, *chains, env=None, **options):
        self.lab, self.env = lab, env
        self.api = serve(lab, *chains, env=env, **options)
        self.process = self.api.bridge
        self.database = self.api.file.with_suffix(".db")

    def stop(self, how=signal.SIGTERM):
        self.process.stop(how)

    def start(self, **env):
        self.process = self.lab.run("--config", self.api.file, env=(self.env or {}) | env)
        self.api.wait_until_up()

    def restart(self, how=signal.SIGTERM, **env):
        self.stop(how)
        self.start(**env)

    def set(self, path, **values):
        answer = self.api.post(f"{path}/set", values)
        assert answer.status == 200, answer.text

    def state(self, path):
        wait_until(lambda: self.api.get(f"{path}/state").status == 200)
        return self.api.get(f"{path}/state").json

    def events(self, query=""):
        """As (path, what, from, to, cause), the oldest first."""
        events = self.api.get(f"bridge/history{query}").json["events"]
        return [tuple(event.values())[1:] for event in reversed(events)]

    def problem(self, kind):
        """Its text, or None."""
        problems = self.api.get("bridge/problems").json["problems"]
        return next((each["text"] for each in problems if each["kind"] == kind), None)

    def wait_until_stored(self, text):
        """Until some snapshot holds the text."""
        query = "SELECT 1 FROM snapshots WHERE instr(json, ?)"
        wait_until(lambda: self.api.get("bridge/history").status == 200)  # the tables exist
        wait_until(lambda: rows(self.database, query, text))


def rows(database, query, *parameters):
    with closing(sqlite3.connect(f"file:{database}?mode=ro", uri=True)) as connection:
        return connection.execute(query, parameters).fetchall()


class Machine:
    """The wall clock and the disk of the bridges that get `env`."""

    def __init__(self, lab):
        shim = lab.path("clock_and_disk", ".so")
        run("cc", "-shared", "-fPIC", "-o", shim, ROOT / "tests/e2e/clock_and_disk.c")
        self.clock, self.stall = lab.path("clock"), lab.path("stall")
        self.shift = 0
        self.env = {
            "LD_PRELOAD": str(shim),
            "ASAN_OPTIONS": "verify_asan_link_order=0",
            "TEST_CLOCK": str(self.clock),
            "TEST_STALL": str(self.stall),
        }

    def set_clock(self, seconds):
        self.shift = round(seconds - time.time())
        draft = self.clock.with_suffix(".new")
        draft.write_text(str(self.shift))
        draft.replace(self.clock)

    def now(self):
        return time.time() + self.shift

    def stall_disk(self):
        self.stall.write_text("no sync has come yet")

    def wait_until_stalled(self):
        wait_until(lambda: not self.stall.read_text())
