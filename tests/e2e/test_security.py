"""Passwords, TLS, WebSockets and access lists, against a real Mosquitto."""

from pathlib import Path

import pytest

from harness.process import ROOT, cli, free_port, http_fetch, wait_until
from harness.secure import WEBSOCKETS, assert_works, passwords_file, secure_broker

PASSWORDS = ["p#ss $x @y,z: \"q\" \\ 'r' ", "0123", "true"]


@pytest.mark.parametrize("password", PASSWORDS)
def test_awkward_passwords_work_every_way_and_show_nowhere(lab, password):
    lab.broker(passwords_file(lab, bridge=password))
    client, simulator = lab.client(login=("bridge", password)), lab.simulator("1=pa")
    secret = lab.path("secret")
    secret.write_text(password + "\n")
    plain = lab.config(simulator.chain(), mqtt={"username": "bridge", "password": password})
    plain.write_text(plain.read_text().replace("'0123'", "0123").replace("'true'", "true"))
    wrong = lab.config(simulator.chain(), mqtt={"username": "bridge", "password": "wrong"})
    escaped = "".join(f"%{byte:02x}" for byte in password.encode())
    for config, env in [
        (plain, {}),
        (wrong, {"SICP2MQTT_MQTT_PASSWORD": password}),
        (wrong, {"SICP2MQTT_MQTT_PASSWORD_FILE": str(secret)}),
        (
            lab.config(
                simulator.chain(), mqtt={"url": lab.url.replace("//", f"//bridge:{escaped}@")}
            ),
            {},
        ),
    ]:
        bridge = lab.run("--config", config, "--trace", env=env)
        client.wait_online("lobby/001")
        bridge.stop()
        client.wait("bridge/status", "offline")
        shown = bridge.log + cli("check", "--config", config, env=env).stdout + str(client.messages)
        if password == PASSWORDS[0]:
            assert "p#ss" not in shown and escaped not in shown


def test_a_wrong_or_missing_password_is_named(lab):
    lab.broker(passwords_file(lab, bridge="right"))
    chain = lab.simulator("1=pa").chain()
    bridge = lab.bridge(chain, mqtt={"username": "bridge", "password": "hunter2"})
    bridge.wait_for_log("wrong username or password")
    assert bridge.stop() == 0 and "hunter2" not in bridge.log
    lab.bridge(chain).wait_for_log("it wants a username and password")


def assert_refused(lab, cause, **mqtt):
    bridge = lab.bridge({"port": "/nonexistent"}, mqtt=mqtt)
    bridge.wait_for_log(cause)
    assert bridge.stop() == 0 and "connected to" not in bridge.log


def test_tls_with_a_given_ca(lab, pki):
    assert_works(lab, url=f"mqtts://localhost:{secure_broker(lab, pki)}", ca_file=f"{pki}/ca.crt")


def test_tls_with_the_systems_cas(lab, pki):
    url = f"mqtts://localhost:{secure_broker(lab, pki)}"
    assert_works(lab, url=url, env={"SSL_CERT_FILE": f"{pki}/ca.crt"})


def test_tls_refuses_an_untrusted_certificate_and_a_wrong_host_name(lab, pki):
    port = secure_broker(lab, pki)
    assert_refused(lab, "not trusted", url=f"mqtts://localhost:{port}")
    assert_refused(lab, "not trusted", url=f"mqtts://localhost:{port}", ca_file=f"{pki}/other.crt")
    assert_refused(
        lab, "another host name", url=f"mqtts://127.0.0.1:{port}", ca_file=f"{pki}/ca.crt"
    )
    config = lab.config(
        {"port": "/x"}, mqtt={"url": "mqtts://localhost", "ca_file": f"{pki}/ca.key"}
    )
    assert "a PEM file with a CERTIFICATE" in cli("check", "--config", config, status=2).stderr


def test_client_certificates(lab, pki):
    port = secure_broker(lab, pki, "require_certificate true")
    tls = {"url": f"mqtts://localhost:{port}", "ca_file": f"{pki}/ca.crt"}
    assert_refused(lab, "client certificate", **tls)
    assert_works(lab, **tls, cert_file=f"{pki}/bridge.crt", key_file=f"{pki}/bridge.key")


def test_websockets(lab):
    port = free_port()
    lab.broker("allow_anonymous true", f"listener {port} 127.0.0.1", *WEBSOCKETS)
    assert_works(lab, url=f"ws://127.0.0.1:{port}/mqtt")


def test_websockets_over_tls(lab, pki):
    port = secure_broker(lab, pki, *WEBSOCKETS)
    assert_refused(lab, "another host name", url=f"wss://127.0.0.1:{port}", ca_file=f"{pki}/ca.crt")
    assert_works(lab, url=f"wss://localhost:{port}", ca_file=f"{pki}/ca.crt")


def test_a_denied_subscription_is_named(lab):
    """An access list only withholds messages; it takes this plugin to deny a subscription."""
    plugin = next(Path("/usr/lib").glob("*/mosquitto_dynamic_security.so"))
    rules = lab.path("rules", ".json")
    rules.write_text('{"defaultACLAccess": {"subscribe": false, "publishClientSend": true}}')
    lab.broker("allow_anonymous true", f"plugin {plugin}", f"plugin_opt_config_file {rules}")
    bridge = lab.bridge(lab.simulator("1=pa").chain())
    bridge.wait_for_log("the broker denied a subscription; let this user read sicp2mqtt/#")


@pytest.mark.parametrize("path", ["config/mosquitto.acl", "tests/data/mosquitto-1.acl"])
def test_the_documented_access_list_is_enough_and_confines(lab, path):
    acl = lab.path("acl")
    acl.write_text((ROOT / path).read_text() + "user test\ntopic readwrite #\n")
    lab.broker(passwords_file(lab, sicp2mqtt="a", test="b"), f"acl_file {acl}")
    client, simulator = lab.client(login=("test", "b")), lab.simulator("1=sirius")
    settings = {
        "mqtt": {"username": "sicp2mqtt", "password": "a"},
        "groups": [{"name": "g", "displays": [1]}],
    }
    bridge = lab.bridge(simulator.chain(), **settings)
    client.wait_online("lobby", "lobby/001", "group/g")
    client.set("group/g", wall_rows=3)
    assert client.command("lobby/000", "set/power", "ON")["status"] == "ok"
    assert client.command("lobby", "scan")["status"] == "ok"
    assert client.latest("/homeassistant/time/sicp2mqtt_lobby_001_clock/config")
    bridge.kill()
    client.wait("bridge/status", "offline")
    port = free_port()
    bridge = lab.bridge(simulator.chain(), **settings, http={"listen": f"127.0.0.1:{port}"})
    client.wait_online()
    wait_until(lambda: "sicp2mqtt_broker_up 1" in http_fetch(port, "metrics"))
    assert http_fetch(port, "health") == "ok\n" and "warning" not in bridge.log
    client.set("lobby/001", mute="ON")
    client.wait_state("lobby/001", mute="ON", wall_rows=3)

    as_bridge = lab.client(login=("sicp2mqtt", "a"))
    for forbidden in ("lobby/001/set/power", "/homeassistant/status", "/zigbee2mqtt/door/set"):
        as_bridge.publish(forbidden, "OFF")
    as_bridge.publish("lobby/stats", "last")
    client.wait("lobby/stats", "last")
    assert not [message for message in client.messages if message.text == "OFF"]


@pytest.mark.soak
def test_an_access_list_that_swallows_everything_is_named_and_unhealthy(lab):
    acl, port = lab.path("acl"), free_port()
    acl.write_text("topic read #\n")
    lab.broker("allow_anonymous true", f"acl_file {acl}")
    env = {"SICP2MQTT_HTTP_LISTEN": f"127.0.0.1:{port}"}
    bridge = lab.bridge(lab.simulator("1=pa").chain(), env=env)
    cure = "Let this user read and write sicp2mqtt/bridge/info"
    bridge.wait_for_log(cure)
    assert cure in cli("health", env=env, status=1).stderr
