"""The Home Assistant app, built and run as Supervisor does, against stand-ins on loopback."""

import json
import os
import platform
import shlex
import sqlite3
from contextlib import closing
from functools import cache

import containers
import pytest
from containers import PODMAN, RUN

from harness import memory
from harness.api import Api
from harness.browser import expect
from harness.looks import look_at
from harness.page_steps import button, card, enter_broker, name_display
from harness.process import ROOT, free_port, run, wait_until
from harness.secure import passwords_file
from harness.supervisor import APP, INGRESS, SLUG, USERNAME

STABLE_NAME = "/dev/serial/by-id/usb-FTDI_FT232R_USB_UART_A50285BI-if00-port0"


@cache
def app_image():
    """With Supervisor's arguments and labels, and no target."""
    arch = {"x86_64": "amd64", "aarch64": "aarch64"}[platform.machine()]
    assert arch in APP["arch"]
    flags = [f"--build-arg=BUILD_VERSION={APP['version']}", f"--build-arg=BUILD_ARCH={arch}"]
    flags += [f"--label=io.hass.version={APP['version']}", f"--label=io.hass.arch={arch}"]
    return containers.build("sicp2mqtt-app", *flags, "--file", "Dockerfile", ".", cwd=ROOT)


class Machine:
    """What Supervisor gives the app: a live, read-only /dev, and a folder that is root's."""

    def __init__(self, lab, supervisor):
        self.lab, self.supervisor = lab, supervisor
        self.api = Api(peer=INGRESS)
        self.name = self.volume = f"app-{free_port()}"
        self.dev, self.ttys = lab.folder / "dev", lab.folder / "ttys"
        for folder in (self.dev / "pts", self.dev / "shm", self.dev / "mqueue", self.ttys):
            folder.mkdir(parents=True)
        (self.dev / "null").touch()

    def start(self, folder=None):
        flags = [f"--env={k}={v}" for k, v in self.supervisor.environment(self.api).items()]
        flags += [f"-v={self.dev}:/dev:ro", "-v=/dev/pts:/dev/pts", "-v=/dev/null:/dev/null"]
        flags += [f"-v={self.ttys}:/sys/class/tty:ro", f"-v={folder or self.volume}:/config"]
        flags += ["--name", self.name, "--network", "host"]
        self.container = self.lab.start("app", *RUN, *flags, app_image())
        self.api.wait_until_up()

    def stop(self):
        """After those 10 s it would be killed, with another status."""
        run(*PODMAN, "stop", "--time", "10", self.name)
        assert self.container.child.wait(30) == 0

    def is_healthy(self):
        return run(*PODMAN, "healthcheck", "run", self.name, check=False).returncode == 0

    def plug_in(self, simulator):
        """As the kernel and udev announce an adapter, but what is behind it is a pty."""
        device = os.path.realpath(simulator.port).removeprefix("/dev/")
        (self.dev / "serial/by-id").mkdir(parents=True)
        (self.dev / STABLE_NAME.removeprefix("/dev/")).symlink_to("../../ttyUSB0")
        (self.dev / "ttyUSB0").symlink_to(device)
        (self.ttys / "ttyUSB0").symlink_to("../../devices/platform/adapter/tty/ttyUSB0")

    def run_inside(self, command):
        """Supervisor uses no shell, and gives up the whole backup at any status but 0."""
        run(*PODMAN, "exec", self.name, *shlex.split(command))

    def restore_into_a_new_folder(self):
        backup = self.lab.path("backup", ".tar")
        run(*PODMAN, "volume", "export", "--output", backup, self.volume)
        run(*PODMAN, "volume", "rm", self.volume)
        run(*PODMAN, "volume", "create", self.volume)
        run(*PODMAN, "volume", "import", self.volume, backup)


@pytest.fixture
def machine(lab, supervisor):
    machine = Machine(lab, supervisor)
    yield machine
    run(*PODMAN, "volume", "rm", "--force", machine.volume, check=False)


def start_broker_app(lab, supervisor, password):
    broker = lab.broker(passwords_file(lab, **{USERNAME: password}))
    supervisor.offer(lab.broker_port, password)
    return broker, lab.client(login=(USERNAME, password))


def test_the_roots_recipe_is_root_only_for_supervisor():
    def inspect(image):
        return json.loads(run(*PODMAN, "image", "inspect", image).stdout)[0]

    app, plain = inspect(app_image()), inspect(containers.build("sicp2mqtt-root", ROOT))
    assert (app["Config"]["User"], plain["Config"]["User"]) == ("0:0", "10001:20")
    assert app["RootFS"] == plain["RootFS"] == inspect(containers.bridge_image())["RootFS"]


def test_from_nothing_to_a_restored_backup(lab, supervisor, machine):
    machine.start()
    api, ingress = machine.api, lab.ingress(machine.api.port)
    wait_until(lambda: "no MQTT broker yet" in api.get("bridge/broker").json["fault"])
    assert api.get("bridge/ports").json == [] and machine.is_healthy()
    assert Api(ingress.port).get(f"{ingress.prefix}/api/login").json["by"] == "proxy"
    neighbour = lab.ingress(api.port, peer="127.0.0.3")
    assert Api(neighbour.port).get(f"{neighbour.prefix}/api/login").status == 401

    machine.plug_in(lab.simulator("1=dk-ts"))
    [port] = api.get("bridge/ports").json
    assert port["stable_name"] == STABLE_NAME
    edit = {"op": "add", "chain": "lobby", "value": {"port": STABLE_NAME}}
    assert api.request("PATCH", "bridge/config", edit).status == 200
    saved = api.get("bridge/config").text

    broker, client = start_broker_app(lab, supervisor, "first")
    client.wait_online("lobby/001")
    broker.stop()
    assert machine.is_healthy()
    _, client = start_broker_app(lab, supervisor, "second")
    client.wait_online("lobby/001")

    for between in (lambda: None, machine.restore_into_a_new_folder):  # an update, and a restore
        machine.stop()
        client.wait("bridge/status", "offline")
        client.wait("lobby/001/status", "offline")
        between()
        machine.start()
        client.wait_online("lobby/001")
        client.set("lobby/001", source="DP1")
        assert api.get("bridge/config").text == saved


def read_slowly(path, meanwhile):
    """As Supervisor's tar: it takes the size first, and fails if the file then has less."""
    size = path.stat().st_size
    with open(path, "rb", buffering=0) as file:
        start = file.read(size // 2)
        meanwhile()
        content = start + file.read(size - len(start))
    assert len(content) == size
    return content


def test_a_backup_of_the_running_app_opens_whole(lab, machine):
    """Supervisor copies files in no set order, so this reads the log before and after the database.
    No broker helps to remember."""
    folder, api = lab.path("config"), machine.api
    folder.mkdir()
    chain = lab.simulator("1=ctouch", "--listen", "127.0.0.1:0").chain()
    (folder / "sicp2mqtt.yaml").write_text(json.dumps({"chains": [chain]}))
    database, log = folder / "sicp2mqtt.db", folder / "sicp2mqtt.db-wal"

    def restart():
        """But for the backup, the stop would copy the log into the database, and delete it."""
        machine.stop()
        machine.start(folder)

    machine.start(folder)
    memory.set_volume(api, 1)
    machine.run_inside(APP["backup_pre"])
    memory.set_volume(api, 2)
    files = {file.name: file.read_bytes() for file in folder.iterdir()}
    early_log = read_slowly(log, lambda: memory.set_volume(api, 3))
    assert read_slowly(database, restart) == files[database.name] == database.read_bytes()
    late_log = read_slowly(log, lambda: memory.set_volume(api, 4))
    machine.run_inside(APP["backup_post"])
    machine.stop()
    assert not log.exists()

    for copied_log, volumes in [(early_log, [1, 2]), (late_log, [1, 2, 3])]:
        backup = lab.path("backup")
        backup.mkdir()
        for name, content in (files | {log.name: copied_log}).items():
            (backup / name).write_bytes(content)
        machine.start(backup)
        memory.wait_for_volumes(api, volumes)
        assert api.get("bridge/problems").json["count"] == 0
        machine.stop()
        assert not (backup / log.name).exists(), "the copy counts as being backed up"
        with closing(sqlite3.connect(backup / database.name)) as connection:
            assert connection.execute("PRAGMA integrity_check").fetchall() == [("ok",)]


def test_a_broken_file_is_mended_on_the_page_and_alarms_no_watchdog(lab, machine, visit):
    broken = lab.path("broken", ".yaml")
    broken.write_text("chains: [\n")
    archive = lab.path("backup", ".tar")
    run("tar", "-cf", archive, "--transform=s/.*/sicp2mqtt.yaml/", broken.name, cwd=lab.folder)
    run(*PODMAN, "volume", "create", machine.volume)
    run(*PODMAN, "volume", "import", machine.volume, archive)
    machine.start()
    assert machine.is_healthy()
    machine.run_inside(APP["backup_pre"])
    machine.run_inside(APP["backup_post"])
    ingress = lab.ingress(machine.api.port)
    page = visit(ingress, f"{ingress.prefix}/")
    expect(page.get_by_text("The configuration file does not load")).to_be_visible()
    look_at(page, "app-broken-file")
    page.get_by_role("link", name="Mend it in Settings").click()
    text = page.locator("textarea").first
    expect(text).to_have_value("chains: [\n")
    text.fill("chains: []\n")
    page.get_by_role("button", name="Save").click()
    wait_until(lambda: "no MQTT broker yet" in machine.api.get("bridge/broker").json["fault"])
    assert machine.api.get("bridge/config").text == "chains: []\n"
    wait_until(lambda: machine.api.get("bridge/history").status == 200)


def test_set_up_in_a_frame(lab, supervisor, machine, visit):
    machine.start()
    ingress = lab.ingress(machine.api.port)
    page = visit(ingress).frames[1]
    expect(page.get_by_text("No free serial port")).to_be_visible()
    machine.plug_in(lab.simulator("1-2=dk-ts"))
    page.get_by_role("button", name=STABLE_NAME).click()
    page.get_by_label("Name of this chain").fill("Main lobby")
    button(page, "Scan for displays").click()
    name_display(page, 2, "Entrance")
    assert STABLE_NAME in machine.api.get("bridge/config").text

    broker = card(page, "MQTT broker")
    expect(broker).to_contain_text("install and start the Mosquitto broker app")
    _, client = start_broker_app(lab, supervisor, "first")
    expect(broker).to_contain_text("Broker connected")
    device = client.discovery("sicp2mqtt_main-lobby_002")["device"]
    assert device["name"] == "Entrance"
    assert device["configuration_url"] == f"homeassistant://app/{SLUG}"

    enter_broker(page, lab.url, "own", "wrong")
    expect(broker).to_contain_text("not authorized")
    button(page, "Remove this broker").click()
    expect(broker).to_contain_text("Broker connectedHome Assistant supplies the broker")
    assert not ingress.strays
