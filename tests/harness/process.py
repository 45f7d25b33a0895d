"""Child processes, and waiting for conditions."""

import os
import random
import signal
import socket
import subprocess
import time
import urllib.request
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("BRIDGE_BINARY", ROOT / "build" / "sicp2mqtt")).resolve()
TIMEOUT = 30


def environment(extra=None):
    clean = {key: value for key, value in os.environ.items() if not key.startswith("SICP2MQTT_")}
    clean["PATH"] += ":/usr/sbin"
    return clean | (extra or {})


def wait_until(condition, timeout=TIMEOUT, describe=lambda: ""):
    """Returns the condition's first true value."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        assert time.monotonic() < deadline, f"still waiting after {timeout} s {describe()}"
        time.sleep(0.01)
    return value


def free_port():
    """Below the ephemeral range, so that no outgoing connection takes it meanwhile."""
    while True:
        port = random.SystemRandom().randrange(10000, 32000)
        with socket.socket() as probe:
            try:
                probe.bind(("127.0.0.1", port))
                return port
            except OSError:
                continue


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def http_fetch(port, path, method="GET"):
    """From loopback, whatever proxy the environment names."""
    request = urllib.request.Request(f"http://127.0.0.1:{port}/{path}", method=method)
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(request, timeout=TIMEOUT) as response:
        return response.read().decode()


def run(*command, env=None, check=True, timeout=120, **options):
    done = subprocess.run(
        [str(word) for word in command],
        env=environment(env),
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        timeout=timeout,
        **options,
    )
    assert not check or done.returncode == 0, done.stdout[-4000:] + done.stderr[-4000:]
    return done


def cli(*arguments, status=0, **options):
    """Runs sicp2mqtt, and checks its exit status."""
    done = run(BINARY, *arguments, check=False, **options)
    assert done.returncode == status and "Sanitizer" not in done.stderr, done.stdout + done.stderr
    return done


class Process:
    """Its output goes to a log file; with `talks`, standard input and output are pipes."""

    def __init__(self, log_path, command, env=None, talks=False, **options):
        self.log_path = log_path
        self.killed = False
        with open(log_path, "wb") as log:
            self.child = subprocess.Popen(
                [str(word) for word in command],
                env=environment(env),
                stdin=subprocess.PIPE if talks else subprocess.DEVNULL,
                stdout=subprocess.PIPE if talks else log,
                text=True,
                **({"stderr": log} | options),
            )

    @property
    def log(self):
        return self.log_path.read_text(errors="replace")

    @property
    def running(self):
        return self.child.poll() is None

    def wait_for_log(self, text, count=1, timeout=TIMEOUT):
        wait_until(lambda: self.log.count(text) >= count, timeout, lambda: f"for {text!r}")

    def ask(self, line):
        print(line, file=self.child.stdin, flush=True)
        return self.child.stdout.readline().strip()

    def stop(self, how=signal.SIGTERM):
        if self.running:
            self.killed = how == signal.SIGKILL
            # In this order: a later SIGCONT would undo the leak checker's stop, and hang it.
            self.child.send_signal(signal.SIGCONT)
            self.child.send_signal(how)
        try:
            return self.child.wait(TIMEOUT)
        finally:
            self.child.kill()

    def kill(self):
        self.stop(signal.SIGKILL)

    def status(self, key):
        """A number from /proc, such as VmHWM in kB."""
        lines = Path(f"/proc/{self.child.pid}/status").read_text().splitlines()
        return next(int(line.split()[1]) for line in lines if line.startswith(key))

    def cpu_seconds(self):
        tasks = Path(f"/proc/{self.child.pid}/task").glob("*/schedstat")
        return sum(int(task.read_text().split()[0]) for task in tasks) / 1e9
