"""The API's limits, and clients that never read, drip or flood, under a cap on memory."""

import itertools
import json
import resource
import select
import socket
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager, suppress

from harness.api import read_answer, serve
from harness.process import BINARY, TIMEOUT, wait_until

MB = 1024 * 1024
SANITIZED = b"__asan_init" in BINARY.read_bytes()
SPARE_MB = 80 if SANITIZED else 16  # beyond what the bridge has once it runs
POST = b"POST /api/lobby/001/set/volume HTTP/1.1\r\n"
EVENTS = b"GET /api/bridge/events HTTP/1.1\r\n\r\n"


def connect(api, request=b"", peer="127.0.0.9"):
    client = socket.socket()
    client.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
    client.settimeout(TIMEOUT)
    client.bind((peer, 0))
    client.connect(("127.0.0.1", api.port))
    with suppress(ConnectionError):
        client.sendall(request)
    return client


def ask(api, request):
    with connect(api, request) as client, client.makefile("rb") as answer:
        return answer.read()


def status_of(api, request):
    return int(ask(api, request).split()[1])


def test_requests_are_taken_up_to_each_limit_and_refused_past_it(lab):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    api.wait_online("lobby/001")
    get = b"GET /api/bridge/info HTTP/1.1\r\n"
    for excess, status in ((0, 200), (1, 431)):
        cookie = b"Cookie: ".ljust(32768 - len(get) - 4 + excess, b"x")
        assert status_of(api, get + cookie + b"\r\n\r\n") == status
        assert status_of(api, get + b"A: b\r\n" * (100 + excess) + b"\r\n") == status
    assert "8192" in api.post("lobby/001/set", " " * MB).json["error"]
    assert api.post("lobby/001/set", " " * (MB + 1)).status == 413
    assert status_of(api, POST + b"Content-Length: 99999999999\r\n\r\n") == 413
    chunked = POST + b"Transfer-Encoding: chunked\r\n\r\n"
    assert status_of(api, chunked + b"1\r\n5\r\n1\r\n0\r\n0\r\n\r\n") == 200
    assert status_of(api, chunked + b"1" * 2 * MB) == 413
    assert status_of(api, POST + b"Content-Length: -1\r\n\r\n") == 400
    assert (
        status_of(api, b"POST /api/lobby/001/get HTTP/1.1\r\nConnection: keep-alive\r\n\r\n") == 200
    )
    assert status_of(api, b"\x16\x03\x01\x02\x00\x01\r\n\r\n") == 400
    assert ask(api, (get + b"\r\n") * 3).count(b"HTTP/1.1") == 1


def test_a_refusal_names_its_cause_in_json(lab):
    api = serve(lab)
    chunked = POST + b"Transfer-Encoding: chunked\r\n\r\n"
    for request, status, cause in (
        (POST + b"content-length:%d\r\nExpect: 100-continue\r\n\r\n" % (MB + 1), 413, "1 MB"),
        (chunked + b"%x\r\n%s\r\n0\r\n\r\n" % (MB + 1, b"x" * (MB + 1)), 413, "1 MB"),
        (chunked + b"%x\r\n%s" % (9 * MB, b"x" * 2 * MB), 413, "1 MB"),
        (POST + b"Content-Length: %099d\r\n\r\n%s" % (9 * MB, b"x" * 2 * MB), 413, "1 MB"),
        (POST + b"A: b\r\n" * 101, 431, "100 headers, of 32 KB"),
        (b"GET /api/%ff HTTP/1.1\r\n\r\n", 400, "UTF-8"),
    ):
        head, body = ask(api, request).split(b"\r\n\r\n")
        assert int(head.split()[1]) == status and b"Content-Type: application/json" in head
        assert json.loads(body)["status"] == "invalid" and cause in json.loads(body)["error"]


def test_streams_and_waiting_commands_are_counted(lab):
    simulator = lab.simulator("1=dk-ts")
    absent = [{"id": "2-9", "model": "dk-ts"}]
    api = serve(lab, simulator.chain(displays=absent, reply_timeout="5s"))
    api.wait_online("lobby")
    with ExitStack() as stack:
        streams = [stack.enter_context(api.stream()) for _ in range(32)]
        waiting = [api.send("POST", f"lobby/{2 + n % 8}/set/key", "menu") for n in range(200)]
        wait_until(lambda: api.get("lobby/stats").json["queue"] == 200)
        answer = api.get("bridge/events")
        assert answer.status == 503 and "32 streams" in answer.json["error"]
        answer = api.post("lobby/002/set/key", "menu")
        assert (answer.status, answer.json["status"]) == (503, "busy")

        for _ in range(300):
            stack.enter_context(connect(api))
        streams.pop().close()
        wait_until(lambda: api.get("bridge/events").status == 200)
        simulator.stop()
        assert {read_answer(each).json["status"] for each in waiting} <= {"unavailable", "timeout"}
        for stream in streams:
            stream.wait("lobby/status", "offline")


def test_a_dashboard_beyond_the_limit_on_memory_arrives_beside_other_requests(lab):
    displays = [{"id": "1-100", "model": "sirius"}]
    chains = [
        {"name": f"c{number}", "port": str(lab.path("absent")), "displays": displays}
        for number in range(12)
    ]
    api = serve(lab, *chains)
    request = b"GET /api/bridge/home-assistant/dashboard HTTP/1.1\r\n\r\n"
    with connect(api, request) as client, client.makefile("rb") as answer:
        head = b"".join(iter(answer.readline, b"\r\n"))
        # The kernel has taken some of the answer, and these make up for that. On a busy machine
        # they may run out of time, so what becomes of them does not matter.
        with ThreadPoolExecutor() as pool:
            for _ in range(3):
                pool.submit(api.post, "c0/001/set", " " * MB)
        length = len(answer.read())
    assert length > 4 * MB and b"Content-Length: %d\r\n" % length in head


@contextmanager
def capped(lab):
    """A bridge with 100 displays that ends if it takes much more memory than it has now."""
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1-100=dk-ts")
    env = {"ASAN_OPTIONS": "quarantine_size_mb=4:hard_rss_limit_mb=256"}
    api = serve(lab, simulator.chain(), broker=True, env=env)
    client.wait_online("lobby/001", "lobby/100")
    resident = api.bridge.status("VmHWM")
    if not SANITIZED:  # which maps terabytes, and has its own cap
        cap = api.bridge.status("VmData") * 1024 + SPARE_MB * MB
        resource.prlimit(api.bridge.child.pid, resource.RLIMIT_DATA, (cap, cap))
    volumes = itertools.cycle(range(100))

    def still_works():
        client.set("lobby/001", volume=next(volumes))
        assert api.post("lobby/001/set/volume", str(next(volumes))).status == 200

    yield api, still_works
    still_works()
    assert api.bridge.status("VmHWM") - resident < SPARE_MB * 1024
    assert "offline" not in client.history("bridge/status") + client.history("lobby/001/status")


def is_dropped(client):
    """Finds out by writing, since reading would make room for more events."""
    try:
        client.send(b"x")
    except ConnectionError:
        return True
    return False


def test_clients_that_never_read_or_drip_are_dropped(lab):
    with capped(lab) as (api, still_works), api.stream() as reader, ExitStack() as stack:
        deaf = [stack.enter_context(connect(api, EVENTS)) for _ in range(31)]
        starts = (b"", b"GET /", POST + b"A: ", POST + b"Content-Length: 99999\r\n\r\n")
        dripping = [stack.enter_context(connect(api, start)) for start in starts * 25]
        wait_until(lambda: select.select(deaf, [], [], 0)[0] == deaf)
        assert api.get("bridge/events").status == 503

        def all_dropped(clients):
            still_works()
            return not [client for client in clients if not is_dropped(client)]

        wait_until(lambda: all_dropped(dripping))
        wait_until(lambda: all_dropped(deaf))
        assert api.get("bridge/events").status == 200
        api.post("lobby/100/set/volume", "3")
        reader.wait_for("lobby/100/state", volume=3)


def test_a_stream_is_closed_when_a_megabyte_of_results_waits_for_it(lab):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    api.wait_online("lobby/001")
    unknown = {f"{number:02}".ljust(60, "x"): 1 for number in range(30)}
    size = len(api.post("lobby/001/set", unknown).text)
    with connect(api, EVENTS.replace(b"events", b"events?results=deaf")) as deaf:
        wait_until(lambda: select.select([deaf], [], [], 0)[0])
        sent = 0
        # Without its stream, a command is answered with its result.
        while api.post("lobby/001/set?results=deaf", unknown).status == 202:
            sent += size
            assert sent < 1.5 * MB
        assert sent > 0.9 * MB
        wait_until(lambda: is_dropped(deaf))


def test_a_slow_reader_skips_to_the_newest_value(lab):
    with capped(lab) as (api, _), connect(api, EVENTS) as slow, slow.makefile("rb") as lines:
        for volume in range(1, 31):
            assert api.post("lobby/100/set/volume", str(volume)).status == 200
        state = next(line for line in lines if b'"lobby/100/state"' in line)
        assert b'"volume":30,' in state


FLOODS = {
    "connections": (b"", b""),
    "requests": (b"GET /api/bridge/models HTTP/1.1\r\n\r\n", b""),
    "pipelined requests": (b"", b"GET /api/lobby/001/info HTTP/1.1\r\n\r\n"),
    "checks": (b"POST /api/bridge/config/check HTTP/1.1\r\nContent-Length: 2\r\n\r\n{}", b""),
    "headers": (POST, b"A: b\r\n"),
    "unfinished bodies": (POST + b"Content-Length: 1048576\r\n\r\n" + b"x" * (MB - 1), b""),
    "chunks": (POST + b"Transfer-Encoding: chunked\r\n\r\n", b"1\r\nx\r\n"),
    "trailers": (POST + b"Transfer-Encoding: chunked\r\n\r\n0\r\n", b"A: b\r\n"),
    "chatter on a stream": (EVENTS, b"x"),
    "chatter after a command": (b"POST /api/lobby/002/get HTTP/1.1\r\n\r\n", b"x"),
}


class Flood(threading.Thread):
    """Keeps 300 connections open, sends each `start` and then ever `more`, and never reads."""

    def __init__(self, api, start, more):
        super().__init__()
        self.api, self.first, self.more = api, start, more * (16384 // (len(more) or 1))
        self.opened = 0
        self.over = threading.Event()

    def run(self):
        clients = []
        while not self.over.is_set():
            clients.append(connect(self.api, self.first))
            clients[-1].setblocking(False)
            self.opened += 1
            for client in clients[-1::-25] if self.more else []:
                with suppress(OSError):
                    client.send(self.more)
            if len(clients) > 300:
                clients.pop(0).close()
        for client in clients:
            client.close()


def test_floods_take_bounded_memory_and_lock_nobody_out(lab):
    with capped(lab) as (api, still_works):
        for name, (start, more) in FLOODS.items():
            print(name)
            flood = Flood(api, start, more)
            flood.start()
            try:
                while flood.opened < 400:
                    assert flood.is_alive()
                    still_works()
            finally:
                flood.over.set()
                flood.join()
