"""A real Home Assistant for one test."""

import json
import re
from pathlib import Path

from harness import installs
from harness.process import ROOT, TIMEOUT, cli, free_port, wait_until

EXAMPLE = ROOT / "config/sicp2mqtt.example.yaml"
EXAMPLES = ROOT / "config/home-assistant"
ENTITY_ID = r"(?:entity: |entity_id: |\(')([a-z_]+\.\w+)"
LOOPBACK = "0100007F"  # as /proc has it
ITS_OWN = [
    "aiohttp_fast_zlib",  # an optional speed-up that is not installed
    "async_forward_entry_setups for integration mqtt",  # its race when discovery adds platforms
    "STANDBY was used from universal",  # in that platform's own code
    "was still running after final writes shutdown stage",  # a task of its own, when it is stopped
]


def is_ready(entity):
    return entity["disabled"] or entity["state"] not in (None, "unavailable")


class HomeAssistant:
    def __init__(self, lab, release):
        self.lab = lab
        self.release = release
        self.is_newest = release == installs.NEWEST
        self.port = free_port()
        self.folder = lab.folder / "home-assistant"
        self.registry = self.folder / ".storage/core.entity_registry"
        (self.folder / "packages").mkdir(parents=True)
        self.runs = []

    def start(self, *integrations):
        host = Path(__file__).with_name("hass_host.py")
        command = [installs.home_assistant(self.release), host, self.folder]
        command += [self.lab.broker_port, self.port, *integrations]
        cached = {"PYTHONDONTWRITEBYTECODE": ""}  # or else each start compiles it anew
        self.runs.append(self.lab.start("hass", *command, talks=True, env=cached))
        self.ask("devices")
        sockets = "".join(table.read_text() for table in Path("/proc/net").glob("tcp*"))
        assert re.findall(rf"(\w+):{self.port:04X} 0+:0000 0A", sockets) == [LOOPBACK]

    def stop(self):
        self.runs[-1].child.stdin.close()
        assert self.runs[-1].child.wait(120) == 0

    def ask(self, *request):
        answer = self.runs[-1].ask(json.dumps(request))
        assert answer, self.runs[-1].log
        return json.loads(answer)

    def entities(self, device=""):
        """By what follows `sicp2mqtt_` and `device` in the unique ID."""
        prefix = f"sicp2mqtt_{device}"
        found = self.ask("entities").items()
        return {key[len(prefix) :]: value for key, value in found if key.startswith(prefix)}

    def call(self, action, entity_id, **data):
        self.ask("call", action, {"entity_id": entity_id} | data)

    def wait(self, device, timeout=TIMEOUT, **states):
        def shown():
            entities = self.entities(f"{device}_")
            return {key: entities.get(key, {}).get("state") for key in states}

        wait_until(lambda: shown() == states, timeout, lambda: f"for {states} in {shown()}")

    def wait_for_all(self, client, *devices):
        """Until all that the bridge announced for them is available, or else disabled.

        An entity is registered before it is available, and a call to it meanwhile is dropped.
        """

        def not_ready():
            return [
                f"{device}_{key}"
                for device in devices
                for entities in [self.entities(f"{device}_")]
                for key in client.discovery(f"sicp2mqtt_{device}")["components"]
                if key not in entities or not is_ready(entities[key])
            ]

        wait_until(lambda: not not_ready(), describe=lambda: f"for {not_ready()}")

    def print_for(self, config, part, *flags):
        """What `sicp2mqtt home-assistant` prints for this release."""
        older = [] if self.is_newest else ["--universal"]
        return cli("home-assistant", part, "--config", config, *older, *flags).stdout

    def add_players(self, config, *flags):
        (self.folder / "packages/displays.yaml").write_text(
            self.print_for(config, "package", *flags)
        )

    def player(self, device):
        key = "player" if self.is_newest else "universal_player"
        found = wait_until(lambda: self.entities(f"{device}_").get(key))
        return found["attributes"] | {"state": found["state"], "entity_id": found["entity_id"]}

    def wait_player(self, device, **shown):
        wait_until(
            lambda: shown.items() <= self.player(device).items(),
            describe=lambda: f"for {shown} in {self.player(device)}",
        )

    def missing(self, yaml_text):
        """The entities which that names, and Home Assistant does not have."""
        used = set(re.findall(ENTITY_ID, yaml_text))
        assert used
        return used - {entity["entity_id"] for entity in self.ask("entities").values()}

    def complaints(self):
        log = "".join(run.log for run in self.runs)
        records = re.split(r"^(?=WARNING|ERROR|CRITICAL)", log, flags=re.MULTILINE)[1:]
        return [text for text in records if not any(own in text.split("\n")[0] for own in ITS_OWN)]


def run_the_example(lab, *flags):
    """The bridge with the example configuration. Returns the simulator."""
    simulator = lab.simulator("1=dk-ts,2-5=sirius", *flags)
    env = {"SICP2MQTT_HTTP_LISTEN": "off", "SICP2MQTT_STORAGE_FILE": str(lab.path("bridge", ".db"))}
    lab.run("--config", EXAMPLE, "--port", simulator.port, "--broker", lab.url, env=env)
    return simulator
