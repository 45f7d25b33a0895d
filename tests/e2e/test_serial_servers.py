"""Serial servers that cannot be reached, reject the bridge, hang up or only seem alive."""

import errno
import itertools
import select
import socket
import threading
from contextlib import suppress

import pytest
from test_ports import start_ser2net

from harness.lab import QUICK_POLLS
from harness.process import ROOT, cli, free_port, run, wait_until


class Converter:
    """Hands each connection in turn to `serve`, which may be changed meanwhile."""

    def __init__(self):
        self.listener = socket.create_server(("127.0.0.1", 0))
        self.port = f"tcp://127.0.0.1:{self.listener.getsockname()[1]}"
        self.serve = None
        self.served = 0
        self.hang_up = threading.Event()
        self.thread = threading.Thread(target=self._accept, daemon=True)
        self.thread.start()

    def _accept(self):
        with suppress(OSError):
            while True:
                with self.listener.accept()[0] as connection, suppress(OSError):
                    connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    self.serve(connection)
                self.served += 1

    def relay_to(self, simulator, until_a_reply=False):
        def serve(connection):
            address = ("127.0.0.1", int(simulator.port.rsplit(":", 1)[1]))
            with socket.create_connection(address) as displays:
                while not self.hang_up.is_set():
                    for source in select.select([connection, displays], [], [], 0.05)[0]:
                        data = source.recv(256)
                        (displays if source is connection else connection).sendall(data)
                        if not data or (until_a_reply and source is displays and b"\r" in data):
                            return
                self.hang_up.clear()

        self.serve = serve

    def wait_for_connections(self, count):
        target = self.served + count
        wait_until(lambda: self.served >= target)


@pytest.fixture
def converter():
    converter = Converter()
    yield converter
    converter.listener.shutdown(socket.SHUT_RDWR)
    converter.listener.close()


def bridge_through(lab, converter, cable):
    """A client, a simulator, and a function that starts the bridge once the converter is set."""
    lab.broker()
    client, simulator = lab.client(), lab.simulator(cable, "--listen", "127.0.0.1:0")
    chain = simulator.chain(port=converter.port, poll=QUICK_POLLS)
    return client, simulator, lambda **settings: lab.bridge(chain | settings)


@pytest.fixture(scope="module")
def failing_network(tmp_path_factory):
    shim = tmp_path_factory.mktemp("shim") / "network_faults.so"
    run("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim, ROOT / "tests/e2e/network_faults.c")
    return {"LD_PRELOAD": str(shim), "ASAN_OPTIONS": "verify_asan_link_order=0"}


@pytest.mark.parametrize(
    ("lookup", "first", "second", "cause"),
    [
        (socket.EAI_NONAME, 0, 0, "no such host name; check its spelling"),
        (socket.EAI_AGAIN, 0, 0, "no name server answers"),
        (0, errno.EHOSTUNREACH, errno.ENETUNREACH, "no route to that host"),
        (0, errno.ENETUNREACH, errno.ENETUNREACH, "no route to that network"),
        (0, errno.ENETUNREACH, errno.EINPROGRESS, "it does not answer"),
        (0, errno.ECONNREFUSED, errno.ENETUNREACH, "is refused; check the port's number"),
        (0, errno.EPERM, errno.EPERM, "this machine forbids"),
    ],
)
def test_each_failure_to_connect_has_its_own_cause(failing_network, lookup, first, second, cause):
    faults = {"LOOKUP_FAILURE": str(lookup), "FAILURE_1": str(first), "FAILURE_2": str(second)}
    said = cli("get", "--port", "localhost:1", "1", status=1, env=failing_network | faults).stderr
    assert "cannot connect to localhost:1" in said and cause in said


def test_a_ser2net_that_another_client_holds_is_steadily_offline(lab):
    lab.broker()
    client, simulator, port = lab.client(), lab.simulator("1=pa"), free_port()
    start_ser2net(lab, port, simulator, kick=False)

    def hold():
        other = socket.create_connection(("127.0.0.1", port))
        if b"Welcome" in other.recv(100):
            return other
        other.close()

    with wait_until(hold):
        bridge = lab.bridge(simulator.chain(port=f"socket://127.0.0.1:{port}"))
        bridge.wait_for_log("accepts the connection and then hangs up")
        assert "It said: Port already in use" in bridge.log
        client.wait_online()
        client.wait("lobby/001/status", "offline")
        assert client.command("lobby/001", "set/volume", "1")["status"] == "unavailable"
    client.wait_online("lobby", "lobby/001")
    assert client.history("lobby/status")[-2:] == ["offline", "online"]


@pytest.mark.parametrize("manner", ["at once", "on the first request", "after a reply"])
def test_a_server_that_keeps_hanging_up_is_steadily_offline(lab, converter, manner):
    client, simulator, start = bridge_through(lab, converter, "1=pa")
    callers = itertools.count()
    converter.serve = {
        "at once": lambda connection: connection.sendall(b"Busy, caller %d\r\n" % next(callers)),
        "on the first request": lambda connection: connection.recv(1),
    }.get(manner)
    if not converter.serve:
        converter.relay_to(simulator, until_a_reply=True)
    bridge = start()
    bridge.wait_for_log("keeps hanging up" if manner == "after a reply" else "and then hangs up")
    client.wait("lobby/status", "offline")
    converter.wait_for_connections(1)
    before = client.history("lobby/status"), bridge.log.count("lobby")
    converter.wait_for_connections(2)
    client.catch_up()
    assert (client.history("lobby/status"), bridge.log.count("lobby")) == before
    converter.relay_to(simulator)
    client.wait_online("lobby", "lobby/001")
    client.set("lobby/001", volume=3)
    assert simulator.writes() == ["001VOLW0030"]


def test_rejected_redials_are_one_short_outage_that_forgets_no_power(lab, converter):
    """tests/unit/test_port_outage.c has the long outage, in simulated time."""
    client, simulator, start = bridge_through(lab, converter, "1=sirius,2=ctouch")
    displays = ["lobby/001", "lobby/002"]
    converter.relay_to(simulator)
    start(warm_up="500ms")
    client.wait_online("lobby/001")
    for display in displays:
        client.set(display, power="ON", wall_rows=2)
    switched = sum("PWRW" in frame for frame in simulator.writes())
    converter.serve = lambda connection: None
    converter.hang_up.set()
    wait_until(lambda: "offline" in client.history("lobby/status"))
    converter.wait_for_connections(2)
    converter.relay_to(simulator)
    client.wait_online("lobby", "lobby/001")
    for display in displays:
        client.set(display, wall_columns=3)
        client.wait_state(display, power="ON", wall_rows=2, wall_columns=3)
    assert client.history("lobby/status") == ["online", "offline", "online"]
    assert sum("PWRW" in frame for frame in simulator.writes()) == switched


def test_neither_a_converters_text_nor_its_echo_counts_as_life(lab, converter):
    client, simulator, start = bridge_through(lab, converter, "1=pa")

    def chatter(connection):
        converter.relay_to(simulator)
        while request := connection.recv(256):
            connection.sendall(request + b"heartbeat\r\n")

    converter.serve = chatter
    bridge = start()
    client.wait_online("lobby/001")
    assert converter.served == 1 and "passes nothing on" in bridge.log
    assert client.history("lobby/status") == ["online"]
