"""A log that nobody reads stops nothing."""

import os
import re
import socket
import threading

import pytest

from harness.process import BINARY, Process, free_port, http_fetch, wait_until


def socket_ends():
    return [end.detach() for end in socket.socketpair()]


# Each gives the reader's end and then the writer's, as Docker, systemd and a terminal have them.
CHANNELS = {"pipe": os.pipe, "socket": socket_ends, "terminal": os.openpty}


FRAMES = 20_000  # a line each with --trace, and over a megabyte together


def metric(port, name):
    page = http_fetch(port, "metrics")
    return int(re.search(rf"^sicp2mqtt_{re.escape(name)} (\d+)$", page, re.MULTILINE)[1])


def flood_the_log(lab, log):
    """Returns a bridge that has logged FRAMES lines to `log`, once it has shown that it works."""
    lab.broker()
    client, simulator, port = lab.client(), lab.simulator("1=pa"), free_port()
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        loud = {"name": "loud", "port": address, "baud": 115200, "model": "pa", "displays": [1]}
        config = lab.config(simulator.chain(), loud, http={"listen": f"127.0.0.1:{port}"})
        command = [BINARY, "run", "--trace", "--config", config]
        bridge = lab.adopt(Process(lab.path("bridge", ".log"), command, stderr=log))
        os.close(log)
        client.wait_online("loud", "lobby/001")
        with server.accept()[0] as connection:
            connection.sendall(b"\x0f099PWS#-ON#\r" * FRAMES)
            wait_until(lambda: metric(port, 'chain_stray_replies_total{chain="loud"}') == FRAMES)
    client.set("lobby/001", volume=7)
    return bridge, port


@pytest.mark.parametrize("channel", CHANNELS)
def test_the_bridge_works_and_stops_while_nobody_reads(lab, channel):
    reader, writer = CHANNELS[channel]()
    bridge, port = flood_the_log(lab, writer)
    assert FRAMES / 4 < metric(port, "log_lost_lines_total") < FRAMES
    assert bridge.stop() == 0
    os.close(reader)


def test_the_bridge_works_when_the_reader_has_gone(lab):
    reader, writer = os.pipe()
    os.close(reader)
    bridge, port = flood_the_log(lab, writer)
    wait_until(lambda: metric(port, "log_lost_lines_total") > FRAMES)
    assert bridge.stop() == 0


def test_a_reader_who_returns_is_told_how_much_was_lost(lab):
    reader, writer = os.pipe()
    bridge, _ = flood_the_log(lab, writer)
    lines = []
    with open(reader) as log:
        reading = threading.Thread(target=lambda: lines.extend(log))
        reading.start()
        wait_until(lambda: any("lines of the log were lost" in line for line in lines))
        assert bridge.stop() == 0
        reading.join()
    assert all(re.fullmatch(r"[-\d]+ [:.\d]+ [a-z]+: [^\n]+\n", line) for line in lines)
    assert any("stopping" in line for line in lines)
    lost = sum(map(int, re.findall(r"(\d+) lines of the log were lost", "".join(lines))))
    kept = [line for line in lines if "099PWS" in line]
    assert FRAMES <= lost + len(kept) < FRAMES + 2000
    assert len("".join(kept)) < 600 * 1024
