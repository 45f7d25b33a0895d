"""One test's processes, all on loopback and all ended when it is over."""

import itertools
import os
from contextlib import ExitStack
from typing import NamedTuple

import yaml

from harness import brokers
from harness.client import Client
from harness.ingress import Ingress
from harness.process import BINARY, Process, free_port, is_listening, wait_until
from harness.proxy import Proxy

MIXED = {1: "pa", 2: "poe", 3: "pa-g", 4: "dk-ts", 5: "sirius", 6: "ctouch"}
ALL_MODELS = ",".join(f"{number}={model}" for number, model in MIXED.items())
QUICK_POLLS = {"fast": "200ms", "normal": "1s", "slow": "3s"}
REAL_BAUD = 9600  # of every display, and the bridge's default
FAST_BAUD = 115200  # for the tests whose subject is not the line's pace


class Frame(NamedTuple):
    at: float  # of its first bit, on the clock of time.monotonic()
    is_request: bool
    text: str


class Simulator(Process):
    def __init__(self, stem, displays, flags, baud, binary=BINARY):
        self.record = stem.with_suffix(".frames")
        self.displays = displays
        self.baud = baud
        flags = ["--baud", baud, *flags, "--displays", displays, "--record", self.record]
        super().__init__(stem.with_suffix(".log"), [binary, "simulate", *flags], talks=True)
        ready = self.child.stdout.readline().split()
        assert ready[:1] == ["ready"], self.log
        self.port = ready[1]
        self.flags = ["--port", self.port, "--baud", str(baud)]  # for a subcommand

    def do(self, line):
        answer = self.ask(line)
        assert answer.startswith("ok"), answer
        return answer[3:]

    def frames(self):
        lines = [line.split(" ") for line in self.record.read_text().split("\n")[:-1]]
        return [Frame(int(at) / 1e6, way == ">", text) for at, way, text in lines]

    def requests(self):
        return [frame.text for frame in self.frames() if frame.is_request]

    def writes(self):
        return [text for text in self.requests() if text[6] == "W"]

    def wait_for_requests(self, count):
        """Lets the line run for that many more exchanges."""
        target = len(self.requests()) + count
        wait_until(lambda: len(self.requests()) >= target)

    def chain(self, **settings):
        """A chain's configuration that lists these displays."""
        pairs = (item.split("=") for item in self.displays.split(","))
        displays = [{"id": ids, "model": model} for ids, model in pairs]
        chain = {"name": "lobby", "port": self.port, "baud": self.baud, "displays": displays}
        return chain | settings


class Lab:
    def __init__(self, folder, baud=REAL_BAUD):
        self.folder = folder
        self.baud = baud
        self.broker_port = free_port()
        self.processes = []
        self.bridges = []
        self.clients = []
        self.proxies = []
        self.numbers = itertools.count(1)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        with ExitStack() as stack:  # in reverse order, and all of them even if one fails
            for proxy in self.proxies:
                stack.callback(proxy.close)
            for process in self.processes:
                stack.callback(process.stop)
            for client in self.clients:
                stack.callback(client.close)
        for process in self.processes:
            if "PYTEST_CURRENT_TEST" in os.environ:
                print(f"---- {process.log_path.name}\n{process.log[-5000:]}")
        assert all(bridge.child.returncode == 0 or bridge.killed for bridge in self.bridges)
        assert not any("Sanitizer" in process.log for process in self.processes)

    def path(self, name, suffix=""):
        return self.folder / f"{name}{next(self.numbers)}{suffix}"

    def adopt(self, process):
        self.processes.append(process)
        return process

    def start(self, name, *command, **options):
        return self.adopt(Process(self.path(name, ".log"), command, **options))

    @property
    def url(self):
        return f"mqtt://127.0.0.1:{self.broker_port}"

    def broker(self, *lines):
        """The one that BROKER names, with its default settings but for Mosquitto's `lines`."""
        broker = brokers.start(self, lines)
        wait_until(lambda: is_listening(self.broker_port))
        return broker

    def proxy(self, port=None, **rules):
        """In front of the broker. Give its `url` to a bridge."""
        self.proxies.append(Proxy(port or self.broker_port, **rules))
        return self.proxies[-1]

    def ingress(self, port, **options):
        """In front of the page on that port."""
        self.proxies.append(Ingress(port, **options))
        return self.proxies[-1]

    def client(self, **options):
        self.clients.append(Client(self.broker_port, **options))
        return self.clients[-1]

    def simulator(self, displays, *flags, **options):
        stem = self.path("simulator")
        place = [] if "--link" in flags or "--listen" in flags else ["--link", stem]
        return self.adopt(Simulator(stem, displays, [*place, *flags], self.baud, **options))

    def config(self, *chains, mqtt=None, **sections):
        path = self.path("bridge", ".yaml")
        document = {"mqtt": {"url": self.url} | (mqtt or {}), "chains": list(chains)} | sections
        path.write_text(yaml.safe_dump(document, allow_unicode=True, sort_keys=False))
        return path

    def run(self, *flags, binary=BINARY, env=None, **options):
        """A bridge without a file gets a database in the lab, and never the machine's own."""
        if "--config" not in flags and "SICP2MQTT_CONFIG" not in (env or {}):
            env = {"SICP2MQTT_STORAGE_FILE": str(self.path("bridge", ".db"))} | (env or {})
        self.bridges.append(self.start("bridge", binary, "run", *flags, env=env, **options))
        return self.bridges[-1]

    def bridge(self, *chains, env=None, **sections):
        return self.run("--config", self.config(*chains, **sections), env=env)

    def up(self, cable, *flags, sections=None, **settings):
        """A broker, a simulator and a bridge for it, with all displays online."""
        self.broker()
        client = self.client()
        simulator = self.simulator(cable, *flags)
        bridge = self.bridge(simulator.chain(**settings), **(sections or {}))
        last = cable.split(",")[-1].split("=")[0].split("-")[-1]
        client.wait_online(f"lobby/{int(last):03}")
        return client, simulator, bridge
