"""The database beside a real broker, under kills, and on disks that fail."""

import json
import random
import shutil
import signal
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from harness.api import Api
from harness.manual import snippet
from harness.process import BINARY, ROOT, cli, environment, run, wait_until
from harness.reloading import retained
from harness.stored import Machine, StoredBridge, rows

OWN_MOUNTS = ["unshare", "--user", "--map-root-user", "--mount"]
DISPLAY = "lobby/001"


def on_a_broker(lab, cable="1=ctouch", **settings):
    lab.broker()
    client, simulator = lab.client(), lab.simulator(cable)
    bridge = StoredBridge(lab, simulator.chain(warm_up="100ms", **settings), broker=True)
    client.wait_online(DISPLAY)
    return client, simulator, bridge


def save_broker(client):
    """What the broker would bring back after a mains cut."""
    client.catch_up()
    infos = [text for text in client.history("bridge/info") if "echo" not in text]
    return retained(client) | {client.full("bridge/info"): infos[-1]}


def load_broker(client, saved):
    client.wait("bridge/status", "offline")
    for topic, text in (saved | {client.full("bridge/status"): "offline"}).items():
        client.publish(f"/{topic}", text, retain=True)
    client.catch_up()


def stop(client, bridge):
    bridge.stop()
    client.wait("bridge/status", "offline")


# ---- The database and the broker ----


def test_after_a_mains_cut_the_brokers_older_values_do_not_come_back(lab):
    client, simulator, bridge = on_a_broker(lab)
    client.set(DISPLAY, power="ON", volume=80)
    stop(client, bridge)
    saved = save_broker(client)
    bridge.start()
    client.wait_online(DISPLAY)
    client.set(DISPLAY, volume=10, power="OFF")
    bridge.wait_until_stored('"power":"OFF"')
    bridge.stop(signal.SIGKILL)
    load_broker(client, saved)
    before = len(client.history(f"{DISPLAY}/state"))
    bridge.start()
    client.wait_online()
    client.wait_state(DISPLAY, power="OFF", volume=10)
    assert not [text for text in client.history(f"{DISPLAY}/state")[before:] if "80" in text]
    client.set(DISPLAY, power="ON", volume_step=1)
    assert simulator.do("get 1 volume") == "11"


@pytest.mark.parametrize("meanwhile", ["storage off", "an older release", "a restored backup"])
def test_a_broker_that_knows_better_wins_over_the_database(lab, meanwhile):
    client, _, bridge = on_a_broker(lab)
    client.set(DISPLAY, volume=10)
    stop(client, bridge)
    backup = shutil.copy(bridge.database, lab.path("backup"))
    bridge.start(**({} if "backup" in meanwhile else {"SICP2MQTT_STORAGE_FILE": "off"}))
    client.wait_online()
    client.set(DISPLAY, volume=30)
    stop(client, bridge)
    shutil.copy(backup, bridge.database)
    if "release" in meanwhile:
        client.publish("bridge/info", {"version": "1.1.0", "instance": "a1"}, retain=True)
        client.catch_up()
    bridge.start()
    client.wait_online()
    assert bridge.state(DISPLAY)["volume"] == 30
    assert bridge.events("?what=volume") == [(DISPLAY, "volume", None, 10, "mqtt")]


def test_an_upgrade_takes_the_retained_state_over_and_then_needs_no_broker(lab):
    broker = lab.broker()
    client, simulator = lab.client(), lab.simulator("1=ctouch")
    old = json.loads((ROOT / "tests/data/retained-1.json").read_text())
    old = {client.full(topic): json.dumps(payload) for topic, payload in old.items()}
    old[client.full("bridge/info")] = '{"version":"1.1.0","instance":"a1"}'
    client.publish("bridge/status", "offline")
    load_broker(client, old)
    chain = {"name": "lobby", "port": simulator.port, "baud": simulator.baud}
    bridge = StoredBridge(lab, chain, broker=True)
    client.wait_online(DISPLAY)
    client.set(DISPLAY, volume_step=1)
    stop(client, bridge)
    load_broker(client, old)  # the broker has not saved since the upgrade
    bridge.start()
    client.wait_online()
    assert bridge.state(DISPLAY)["volume"] == 13
    broker.stop()
    simulator.do("unplug 1")
    bridge.restart()
    assert bridge.state(DISPLAY).items() >= {"volume": 13, "source": "AV"}.items()
    assert bridge.api.get(f"{DISPLAY}/info").json["model"] == "ctouch"


def test_hours_go_on_from_the_brokers_when_the_database_is_lost(lab):
    client, _, bridge = on_a_broker(lab)
    assert client.document(f"{DISPLAY}/usage") == {"hours_on": 0}
    stop(client, bridge)
    bridge.database.unlink()
    client.publish(f"{DISPLAY}/usage", {"hours_on": 12.3}, retain=True)
    client.catch_up()
    bridge.start()
    wait_until(lambda: len(client.history(f"{DISPLAY}/usage")) == 3)
    assert client.history(f"{DISPLAY}/usage")[-1] == '{"hours_on":12.3}'
    assert bridge.api.get(f"{DISPLAY}/usage").json == {"hours_on": 12.3}


def test_a_forget_waits_for_the_broker_even_through_a_restart(lab):
    client, _, bridge = on_a_broker(lab, "1=dk-ts,2=sirius")
    client.document("lobby/002/usage")
    assert client.document("/homeassistant/time/sicp2mqtt_lobby_002_clock/config")
    stop(client, bridge)
    bridge.start(SICP2MQTT_IDS="1", SICP2MQTT_MQTT_URL=f"mqtt://{Api().listen}")
    assert bridge.api.post("lobby/002/forget").status == 200
    bridge.restart(SICP2MQTT_IDS="1")
    client.wait_online(DISPLAY)
    wait_until(
        lambda: not [topic for topic in retained(client) if "002" in topic],
        describe=lambda: list(retained(client)),
    )


# ---- Kills ----


def test_kills_at_random_moments_lose_no_value_of_two_seconds_before(lab):
    dice, simulator = random.Random(1), lab.simulator("1=ctouch")
    bridge = StoredBridge(lab, simulator.chain())
    for _ in range(4):
        bridge.api.wait_online(DISPLAY)
        acknowledged, kill_at = [], time.monotonic() + dice.uniform(2.1, 3.1)
        while time.monotonic() < kill_at:
            count = len(acknowledged) + 1
            bridge.set(DISPLAY, wall_edge_vertical=count // 50, volume=count % 50)
            acknowledged.append(time.monotonic())
        bridge.stop(signal.SIGKILL)
        bridge.start()
        state = bridge.state(DISPLAY)
        kept = 50 * state["wall_edge_vertical"] + state["volume"]
        assert kept >= sum(at < kill_at - 2 for at in acknowledged) > 0
        assert rows(bridge.database, "PRAGMA integrity_check") == [("ok",)]
        bridge.set(DISPLAY, volume=0, wall_edge_vertical=0)
        bridge.restart()


# ---- Disks ----


def test_no_line_waits_for_a_disk_that_hangs_and_nor_does_the_stop(lab):
    machine, simulator = Machine(lab), lab.simulator("1=ctouch")
    machine.stall_disk()
    bridge = StoredBridge(lab, simulator.chain(), env=machine.env)
    machine.wait_until_stalled()
    bridge.set(DISPLAY, volume=1)
    machine.stall.unlink()
    bridge.wait_until_stored('"volume":1,')
    machine.stall_disk()
    bridge.set(DISPLAY, volume=2)
    machine.wait_until_stalled()
    bridge.set(DISPLAY, volume=3)
    assert bridge.process.stop() == 0
    assert "without waiting any longer for the disk" in bridge.process.log


@pytest.fixture
def on_mount(lab):
    """Starts a bridge after a script, with mounts of its own. $PWD is the bridge's folder."""
    if run(*OWN_MOUNTS, "true", check=False).returncode:
        pytest.skip("this machine allows no user namespaces")

    def start(script):
        bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
        bridge.set(DISPLAY, volume=5)
        bridge.stop()
        folder = lab.path("folder")
        folder.mkdir()
        variables = {"FILE": str(bridge.api.file), "DATABASE": str(bridge.database)}
        shell = ["sh", "-ec", f'{script}; exec "$@"', "sh"]
        command = [BINARY, "run", "--config", folder / bridge.api.file.name]
        bridge.process = lab.start(
            "bridge", *OWN_MOUNTS, *shell, *command, cwd=folder, env=variables
        )
        lab.bridges.append(bridge.process)
        bridge.api.wait_online(DISPLAY)
        inside = f"/proc/{bridge.process.child.pid}/root{folder}"
        return bridge, Path(inside)

    return start


def test_a_full_disk_is_a_problem_that_ends_by_itself_and_loses_nothing(on_mount):
    bridge, folder = on_mount(
        'mount -t tmpfs -o size=1m none "$PWD"; cp "$FILE" "$DATABASE" "$PWD"'
    )
    with pytest.raises(OSError, match="No space"):
        (folder / "ballast").write_bytes(b"x" * 2**20)
    bridge.set(DISPLAY, mute="ON")
    assert "free some space" in wait_until(lambda: bridge.problem("storage_failed"))
    bridge.set(DISPLAY, mute="OFF")
    assert bridge.events("?what=volume") == [(DISPLAY, "volume", None, 5, "http")]
    (folder / "ballast").unlink()
    wait_until(lambda: not bridge.problem("storage_failed"))
    assert [event[3] for event in bridge.events("?what=mute")] == ["ON", "OFF"]
    assert [event[3] for event in bridge.events("?path=bridge")] == ["storage_failed", "none"]


def test_a_database_on_a_read_only_disk_is_a_problem(on_mount):
    bridge, _ = on_mount('cp "$FILE" "$DATABASE" .; mount --bind -o ro "$PWD" "$PWD"')
    assert "read-only disk" in wait_until(lambda: bridge.problem("storage_failed"))
    bridge.set(DISPLAY, volume=6)
    answer = bridge.api.get("bridge/report")
    assert answer.status == 503 and "read-only disk" in answer.json["error"]


def test_a_default_that_cannot_be_made_is_said_once_and_is_no_problem(on_mount):
    bridge, _ = on_mount('cp "$FILE" .; mount --bind -o ro "$PWD" "$PWD"')
    bridge.set(DISPLAY, volume=6)
    assert bridge.api.get("bridge/problems").json["count"] == 0
    assert bridge.api.get("bridge/history").status == 503
    assert bridge.api.get(f"{DISPLAY}/usage").status == 404
    assert (
        bridge.process.log.count("warning") == bridge.process.log.count("without a database") == 1
    )


@pytest.mark.parametrize(
    ("name", "cause"),
    [("absent/a.db", "does not exist"), (".", "is a folder"), ("/dev/null", "device")],
)
def test_a_named_file_that_cannot_be_is_a_problem(lab, name, cause):
    bridge = StoredBridge(lab, storage={"file": name})
    assert cause in wait_until(lambda: bridge.problem("storage_failed"))


def test_a_second_bridge_waits_for_the_file(lab):
    first = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    first.set(DISPLAY, volume=5)
    second = StoredBridge(lab, lab.simulator("1=ctouch").chain(), storage=str(first.database))
    assert "another bridge" in wait_until(lambda: second.problem("storage_failed"))
    second.set(DISPLAY, mute="ON")
    assert not first.problem("storage_failed")
    first.stop()
    wait_until(lambda: not second.problem("storage_failed"))
    assert second.state(DISPLAY).items() >= {"volume": 5, "mute": "ON"}.items()


# ---- Where the file is ----


def test_only_run_makes_a_file_and_not_with_storage_off(lab):
    simulator = lab.simulator("1=pa")
    config = lab.config(simulator.chain())
    storage = json.loads(cli("check", "--config", config).stdout)["storage"]
    assert storage == {"file": str(config.with_suffix(".db")), "history": "400d"}
    cli("home-assistant", "package", "--config", config)
    assert "no database" in cli("backup", "begin", "--config", config, status=1).stderr
    cli("get", "--config", config, *simulator.flags, "1", "power")
    bridge = StoredBridge(lab, simulator.chain(), storage="off")
    assert "storage is off" in bridge.api.get("bridge/report").json["error"]
    bridge.stop()
    assert not list(lab.folder.glob("*.db*"))


def test_the_default_for_no_file_or_one_without_a_folder_is_in_var_lib():
    flags = ["--port", "/dev/null", "--broker", "mqtt://localhost"]
    for more in ([], ["--config", "/dev/null"]):
        storage = json.loads(cli("check", *flags, *more).stdout)["storage"]
        assert storage["file"] == "/var/lib/sicp2mqtt/sicp2mqtt.db"


@pytest.mark.parametrize("section", [{"file": "/tmp/other.db"}, "/tmp/other.db"])
def test_the_file_cannot_be_named_over_http(lab, section):
    api = StoredBridge(lab).api

    def save(storage):
        document = {"web": api.listen, "storage": storage}
        return api.request("PUT", "bridge/config", document, {"If-Match": "*"})

    assert "cannot be set over HTTP" in save(section).json["error"]
    assert "such as 400d" in save({"history": "400"}).json["error"]
    assert "restart" not in save({"history": "30d"}).json
    assert save("off").json["restart"] == ["storage.file"]


# ---- Backups ----


def test_the_manuals_backup_is_whole_and_its_query_runs(lab):
    bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    bridge.set(DISPLAY, mute="ON")
    bridge.wait_until_stored('"mute":"ON"')
    script = snippet("docs/storage.md", "backup begin").replace(
        "sicp2mqtt.yaml", bridge.api.file.name
    )
    path = {"PATH": f"{BINARY.parent}:{environment()['PATH']}"}
    run("sh", "-ec", script, cwd=lab.folder, env=path)
    [event] = rows(lab.folder / "backup.db", snippet("docs/storage.md", "SELECT"))
    assert event[1:] == (DISPLAY, "mute", None, "ON", "http")


def test_during_a_backup_the_file_does_not_change_and_nothing_is_lost(lab):
    bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    bridge.set(DISPLAY, volume=1)
    bridge.wait_until_stored('"volume":1,')
    assert cli("backup", "begin", "--config", bridge.api.file).stdout == f"{bridge.database}\n"
    before = bridge.database.read_bytes()
    bridge.set(DISPLAY, volume=2)
    bridge.restart()
    assert bridge.state(DISPLAY)["volume"] == 2 and bridge.database.read_bytes() == before
    cli("backup", "end", "--config", bridge.api.file)
    bridge.stop()
    assert bridge.database.read_bytes() != before
    assert list(lab.folder.glob("*.db*")) == [bridge.database]


def test_a_restored_copy_does_not_count_as_being_backed_up(lab):
    bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    cli("backup", "begin", "--config", bridge.api.file)
    copies = {path: shutil.copy(path, lab.path("copy")) for path in lab.folder.glob("*.db*")}
    bridge.stop(signal.SIGKILL)
    for path, copy in copies.items():
        copy.replace(path)
    assert rows(bridge.database, "SELECT count(*) FROM backups") == [(1,)]
    bridge.start()
    bridge.stop()
    assert list(lab.folder.glob("*.db*")) == [bridge.database]


def test_a_backup_that_a_reader_blocks_says_so_and_prints_no_path(lab):
    bridge = StoredBridge(lab, lab.simulator("1=ctouch").chain())
    bridge.set(DISPLAY, volume=1)
    bridge.wait_until_stored('"volume":1,')
    with closing(sqlite3.connect(bridge.database)) as reader:
        reader.executescript("BEGIN; SELECT * FROM devices")
        done = cli("backup", "begin", "--config", bridge.api.file, status=1)
    assert not done.stdout and "another program is reading it" in done.stderr
