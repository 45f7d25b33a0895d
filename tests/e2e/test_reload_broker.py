"""Reloading the section mqtt, and what access lists make of the topic for it."""

import random
import signal
import socket

import pytest

from harness.lab import Lab
from harness.process import ROOT, free_port, run, wait_until
from harness.proxy import CLOSE, SUBSCRIBE
from harness.reloading import Reloadable
from harness.secure import WEBSOCKETS, secure_broker


@pytest.fixture
def other(tmp_path):
    """For a second broker."""
    (tmp_path / "other").mkdir()
    with Lab(tmp_path / "other") as lab:
        yield lab


def passwords(lab, **users):
    path = lab.path("passwords")
    path.touch(0o600)
    for user, password in users.items():
        run("mosquitto_passwd", "-b", path, user, password)
    return f"password_file {path}"


def test_another_broker_gets_all_that_is_known_and_the_late_results(other, lab):
    lab.broker()
    other.broker()
    old, new = lab.client(), other.client()
    lobby, hall = lab.simulator("1=ctouch"), lab.simulator("2=dk-ts", "--warm-up", "1h")
    hall.do("set 2 power OFF")
    bridge = Reloadable(lab, lobby.chain(warm_up="300ms"), hall.chain(name="hall", warm_up="10m"))
    old.wait_online("lobby/001", "hall/002")
    old.set("lobby/001", power="ON", volume=12)
    new.publish("lobby/001/info", {"model": "ctouch"}, retain=True)
    new.publish("lobby/001/state", {"power": "OFF", "volume": 99, "mute": "ON"}, retain=True)
    for leaf in ("info", "state"):  # or the read-back would wait for them
        new.publish(f"hall/002/{leaf}", "{}", retain=True)
    old.publish("hall/002/set", {"power": "ON", "volume": 1, "request_id": "slow"})
    old.publish("lobby/001/set", {"volume": 13, "request_id": "quick"})

    bridge.document["mqtt"]["url"] = other.url
    bridge.reload(old)
    new.wait_online("lobby/001", "hall/002")
    new.wait_state("lobby/001", power="ON", volume=13, mute="ON")
    for device in ("bridge", "lobby", "lobby/001"):
        old.wait(f"{device}/status", "offline")
    assert old.results("lobby/001")[-1]["request_id"] == "quick"
    assert new.command("hall/002", "set/power", "OFF")["request_id"] == "slow"
    assert not old.results("hall/002") and new.results("hall/002")[0]["status"] == "superseded"
    assert bridge.process.log.count("opened") == 2 and "warning" not in bridge.process.log


def test_another_base_topic_on_the_same_broker(lab):
    lab.broker()
    old, new = lab.client(), lab.client(base="site/av")
    bridge = Reloadable(lab, lab.simulator("1=pa").chain())
    old.wait_online("lobby/001")
    bridge.document["mqtt"]["base_topic"] = "site/av"
    bridge.reload(old)
    new.wait_online("lobby/001")
    new.set("lobby/001", volume=3)
    assert old.latest("bridge/status") == old.latest("lobby/001/status") == "offline"
    new.command("lobby/001", "set/volume", "loud")
    bridge.process.wait_for_log("site/av/lobby/001/result: invalid")
    bridge.process.kill()
    new.wait("bridge/status", "offline")


def test_a_password_file_is_read_again_and_a_wrong_one_can_be_mended(lab):
    lab.broker(passwords(lab, bridge="right", test="b"))
    client, secret = lab.client(login=("test", "b")), lab.path("secret")
    secret.write_text("right")
    login = {"username": "bridge", "password_file": str(secret)}
    bridge = Reloadable(lab, lab.simulator("1=pa").chain(), mqtt=login)
    client.wait_online("lobby/001")
    secret.write_text("wrong")
    bridge.reload(client)
    bridge.process.wait_for_log("wrong username or password")
    assert client.latest("bridge/status") == "offline"
    secret.write_text("right")
    bridge.hang_up()
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=3)
    assert "another bridge" not in bridge.process.log


def test_a_bridge_that_began_with_nothing_gains_a_broker_and_loses_it(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    client.publish("lobby/001/info", {"model": "pa"}, retain=True)
    client.publish("lobby/001/state", {"power": "OFF", "volume": 99}, retain=True)
    bridge = Reloadable(lab, mqtt={"url": None}, web={"listen": f"127.0.0.1:{free_port()}"})
    bridge.process.wait_for_log("without a broker")
    bridge.document["chains"] = [simulator.chain(displays=[1])]
    bridge.hang_up()
    bridge.process.wait_for_log("identified as dk-ts")

    for _ in range(2):
        bridge.document["mqtt"] = {"url": lab.url}
        bridge.save()
        bridge.process.child.send_signal(signal.SIGHUP)
        client.wait_online("lobby/001")
        assert client.document("lobby/001/info")["model"] == "dk-ts"
        client.wait_state("lobby/001", power="ON", volume=int(simulator.do("get 1 volume")))
        del bridge.document["mqtt"]
        bridge.reload(client)
        client.wait("bridge/status", "offline")
    assert not [text for text in client.history("lobby/001/state")[1:] if '"power":"OFF"' in text]
    simulator.wait_for_requests(2)
    assert "warning" not in bridge.process.log


def test_a_broker_that_never_answers_is_given_up_for_the_new_one(lab):
    lab.broker()
    client = lab.client()
    with socket.create_server(("127.0.0.1", 0)) as mute:
        url = f"mqtt://127.0.0.1:{mute.getsockname()[1]}"
        bridge = Reloadable(lab, lab.simulator("1=pa").chain(), mqtt={"url": url})
        mute.settimeout(30)
        with mute.accept()[0]:
            bridge.document["mqtt"]["url"] = lab.url
            bridge.hang_up()
            client.wait_online("lobby/001")
    assert "cannot connect" not in bridge.process.log


def test_it_stops_cleanly_in_the_middle_of_a_move(lab):
    broker = lab.broker()
    client = lab.client()
    bridge = Reloadable(lab, lab.simulator("1=pa").chain())
    client.wait_online("lobby/001")
    broker.child.send_signal(signal.SIGSTOP)
    bridge.document["mqtt"]["client_id"] = "another"
    bridge.hang_up()
    assert bridge.process.stop() == 0
    broker.child.send_signal(signal.SIGCONT)
    client.wait("bridge/status", "offline")


@pytest.mark.parametrize(
    ("path", "has_topic"), [("config/mosquitto.acl", True), ("tests/data/mosquitto-1.acl", False)]
)
def test_under_the_first_access_list_all_but_the_topic_works(lab, path, has_topic):
    acl = lab.path("acl")
    acl.write_text((ROOT / path).read_text() + "user test\ntopic readwrite #\n")
    lab.broker(passwords(lab, sicp2mqtt="a", test="b"), f"acl_file {acl}")
    client, simulator = lab.client(login=("test", "b")), lab.simulator("1-2=sirius")
    login = {"username": "sicp2mqtt", "password": "a"}
    bridge = Reloadable(lab, simulator.chain(model="sirius", displays=[1]), mqtt=login)
    client.wait_online("lobby/001")
    bridge.chain["displays"] = [2]
    bridge.document["groups"] = [{"name": "g", "displays": [2]}]
    bridge.hang_up()
    client.wait_online("group/g")
    client.publish("bridge/reload")
    client.set("group/g", volume=3)
    assert client.command("lobby/001", "forget")["status"] == "ok"
    assert len(client.results("bridge")) == has_topic
    assert client.history("bridge/status") == ["online"] and "warning" not in bridge.process.log


def test_one_connection_that_breaks_at_the_topic_does_not_cost_it(lab):
    def once(packet):
        is_it = packet.kind == SUBSCRIBE and packet.topic.endswith("/reload")
        return CLOSE if is_it and not proxy.tampered else None

    lab.broker()
    client, proxy = lab.client(), lab.proxy(to_broker=once)
    bridge = Reloadable(lab, lab.simulator("1=pa").chain(), mqtt={"url": proxy.url})
    wait_until(lambda: proxy.tampered)
    client.wait_online("lobby/001")
    bridge.reload(client)


def test_it_ends_up_on_the_last_broker_however_fast_they_change(lab, pki):
    websockets, chance = free_port(), random.Random(1)
    tls = secure_broker(lab, pki, f"listener {websockets} 127.0.0.1", *WEBSOCKETS)
    sections = [
        {"url": lab.url},
        {"url": f"mqtts://localhost:{tls}", "ca_file": f"{pki}/ca.crt"},
        {"url": f"ws://127.0.0.1:{websockets}/mqtt"},
        {"url": f"mqtt://127.0.0.1:{free_port()}"},
        {},
    ]
    client = lab.client()
    web = {"listen": f"127.0.0.1:{free_port()}"}
    bridge = Reloadable(lab, lab.simulator("1=pa").chain(), web=web)
    client.wait_online("lobby/001")
    for turn, last in enumerate(sections[:3]):
        for section in [*chance.choices(sections, k=20), last | {"base_topic": f"turn{turn}"}]:
            bridge.document["mqtt"] = section
            bridge.save()
            bridge.process.child.send_signal(signal.SIGHUP)
            client.catch_up()
        client.base = f"turn{turn}"
        client.wait_online("lobby/001")
        client.set("lobby/001", volume=turn)
        client.wait("/sicp2mqtt/bridge/status", "offline")


@pytest.mark.soak
def test_a_broker_that_hangs_up_on_the_topic_is_used_without_it(lab):
    def strict(packet):
        return CLOSE if packet.kind == SUBSCRIBE and packet.topic.endswith("/reload") else None

    lab.broker()
    client, proxy = lab.client(), lab.proxy(to_broker=strict)
    bridge = Reloadable(lab, lab.simulator("1=pa").chain(), mqtt={"url": proxy.url})
    bridge.process.wait_for_log("does not let this user read sicp2mqtt/bridge/reload")
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=3)
