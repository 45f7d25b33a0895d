"""Every way of not reaching a broker names its true cause, once; every address is tried."""

import errno
import signal
import socket
import sys

import pytest

from harness.process import ROOT, free_port, is_listening, run, wait_until
from harness.proxy import CLOSE, CONNECT, DROP
from harness.secure import WEBSOCKETS, assert_works, secure_broker


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    """The environment for a bridge on the network of network.c."""
    shim = tmp_path_factory.mktemp("network") / "network.so"
    run("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim, ROOT / "tests/e2e/network.c")
    return {"LD_PRELOAD": str(shim), "ASAN_OPTIONS": "verify_asan_link_order=0"}


def cause(lab, env=None, **mqtt):
    """What the log says first."""
    bridge = lab.bridge({"port": "/nonexistent"}, mqtt=mqtt, env=env)
    bridge.wait_for_log("cannot connect to the broker")
    assert bridge.stop() == 0 and "connected to" not in bridge.log
    return next(line for line in bridge.log.splitlines() if "cannot connect" in line)


def test_a_name_that_does_not_resolve(lab, network):
    assert "nowhere.test does not resolve" in cause(lab, network, url="mqtt://nowhere.test")
    assert "needs mDNS" in cause(lab, network, url="mqtts://broker.local")


def test_an_address_that_cannot_be_reached(lab, network):
    assert "connection refused" in cause(lab)
    for code, words in [
        (errno.EHOSTUNREACH, "no route to"),
        (errno.ENETUNREACH, "no route to"),
        (errno.ETIMEDOUT, "timed out"),
    ]:
        assert words in cause(lab, network, url=f"mqtt://127.0.0.{code}:{lab.broker_port}")


def has_ipv6():
    try:
        socket.create_server(("::1", 0), family=socket.AF_INET6).close()
    except OSError:
        return False
    return True


@pytest.mark.parametrize("address", ["127.0.0.2", "::1"])
@pytest.mark.parametrize("scheme", ["mqtt", "mqtts"])
def test_every_address_of_a_name_is_tried(lab, network, pki, scheme, address):
    if address == "::1" and not has_ipv6():
        pytest.skip("this machine has no IPv6")
    port, tls = free_port(), {"ca_file": f"{pki}/ca.crt"} if scheme == "mqtts" else {}
    files = [f"certfile {pki}/broker.crt", f"keyfile {pki}/broker.key"] if tls else []
    lab.broker("allow_anonymous true", f"listener {port} {address}", *files)
    env = network | {"BROKER_ADDRESSES": f"127.0.0.1 127.0.0.{errno.EHOSTUNREACH} {address}"}
    assert_works(lab, env, url=f"{scheme}://broker.test:{port}", **tls)
    assert "cannot connect" not in lab.bridges[0].log


def test_of_several_addresses_the_one_that_answers_gives_the_cause(lab, network):
    lab.broker("allow_anonymous false")
    env = network | {"BROKER_ADDRESSES": "127.0.0.2 127.0.0.1"}
    assert "wants a username" in cause(lab, env, url=f"mqtt://broker.test:{lab.broker_port}")


def test_a_broker_without_retained_messages_is_named_once(lab):
    broker = lab.broker("allow_anonymous true", "retain_available false")
    bridge = lab.bridge({"port": "/nonexistent"})
    broker.wait_for_log("New client connected", 3)
    assert bridge.log.count("cannot connect") == bridge.log.count("retain_available true") == 1


def test_a_broker_at_its_limit_of_clients(lab):
    port = free_port()
    broker = lab.broker("allow_anonymous true", f"listener {port} 127.0.0.1", "max_connections 1")
    lab.start("occupant", "mosquitto_sub", "-h", "127.0.0.1", "-p", port, "-t", "x")
    broker.wait_for_log("New client connected")
    assert "max_connections" in cause(lab, url=f"mqtt://127.0.0.1:{port}")


def test_a_broker_that_takes_only_qos_0_works(lab):
    lab.broker("allow_anonymous true", "max_qos 0")
    assert_works(lab)


def test_a_broker_that_hangs(lab):
    lab.broker().child.send_signal(signal.SIGSTOP)
    assert "says nothing for 10 s" in cause(lab)


def test_a_broker_that_gives_no_reason_is_not_given_one(lab):
    lab.broker()
    proxy = lab.proxy(to_broker=lambda _: CLOSE)
    assert "without a reason" in cause(lab, url=proxy.url)


def test_a_scheme_that_does_not_fit_the_port(lab, pki):
    web = free_port()
    tls = secure_broker(lab, pki, f"listener {web} 127.0.0.1", *WEBSOCKETS)
    for url, words in [
        (f"mqtt://127.0.0.1:{tls}", "wants TLS"),
        (f"ws://127.0.0.1:{tls}", "wants TLS"),
        (f"mqtts://127.0.0.1:{lab.broker_port}", "does not answer TLS"),
        (f"ws://127.0.0.1:{lab.broker_port}", "does not answer WebSocket"),
        (f"mqtt://127.0.0.1:{web}", "speaks plain HTTP"),
    ]:
        assert words in cause(lab, url=url)


def test_a_web_server_with_no_broker_at_that_path(lab):
    port = free_port()
    lab.start("web", sys.executable, "-m", "http.server", "-b", "127.0.0.1", port, cwd=lab.folder)
    wait_until(lambda: is_listening(port))
    assert "the path in mqtt.url" in cause(lab, url=f"ws://127.0.0.1:{port}/nothing")


def test_client_certificates_are_told_from_host_names(lab, pki):
    port = secure_broker(lab, pki, "require_certificate true", certificate="by-address")
    tls = {"url": f"mqtts://127.0.0.1:{port}", "ca_file": f"{pki}/ca.crt"}

    def presenting(certificate, key):
        files = {"cert_file": f"{pki}/{certificate}.crt", "key_file": f"{pki}/{key}.key"}
        return cause(lab, **tls, **files)

    assert "wants a client certificate; set" in cause(lab, **tls)
    assert "does not accept the client certificate" in presenting("other", "other")
    assert "must hold the key of" in presenting("bridge", "other")


def test_a_certificate_that_has_expired(lab, pki):
    port = secure_broker(lab, pki, certificate="expired")
    assert "has expired" in cause(lab, url=f"mqtts://localhost:{port}", ca_file=f"{pki}/ca.crt")


def client_ids(lab, accepts, **mqtt):
    """Those that a bridge offers until it works, if the broker rejects all but some."""
    lab.broker()
    offered = []

    def judge(packet):
        if packet.kind == CONNECT:
            offered.append(packet.topic)
            if not accepts(packet.topic):
                proxy.connections[-2].sendall(b"\x20\x02\x00\x02")
                return DROP

    proxy, client = lab.proxy(to_broker=judge), lab.client(base=mqtt.get("base_topic", "sicp2mqtt"))
    lab.bridge(lab.simulator("1=pa").chain(), mqtt={"url": proxy.url} | mqtt)
    client.wait_online("lobby/001")
    return offered


def test_the_default_client_id_has_no_slash(lab):
    offered = client_ids(lab, lambda _: True, base_topic="site/displays")
    assert offered == ["sicp2mqtt:site%2Fdisplays"]


def test_a_broker_may_take_only_the_client_ids_that_mqtt_promises(lab):
    offered = client_ids(lab, lambda name: name.isalnum() and len(name) <= 23)
    assert offered[0] == "sicp2mqtt:sicp2mqtt" and len(offered) == 2


@pytest.mark.soak
def test_a_client_id_that_is_in_use_is_named(lab):
    lab.broker()
    bridges = [
        lab.bridge({"port": "/nonexistent"}, mqtt={"base_topic": base, "client_id": "same"})
        for base in "ab"
    ]
    bridges[0].wait_for_log('Another client may use the client ID "same"', timeout=60)
