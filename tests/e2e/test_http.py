"""/health, /metrics and `sicp2mqtt health`."""

import socket
from contextlib import ExitStack

from harness.process import cli, free_port, wait_until


def ask(port, request):
    with socket.create_connection(("127.0.0.1", port), timeout=30) as connection:
        connection.sendall(request)
        head, _, body = connection.makefile("rb").read().decode().partition("\r\n\r\n")
    return int(head.split()[1]), body


def get(port, path):
    return ask(port, f"GET {path} HTTP/1.1\r\nHost: x\r\n\r\n".encode())


def test_health_names_what_is_down(lab):
    port, simulator = free_port(), lab.simulator("1=pa")
    env = {"SICP2MQTT_HTTP_LISTEN": f"127.0.0.1:{port}"}
    assert "no bridge answers" in cli("health", env=env, status=1).stderr
    assert "http.listen" in cli("health", status=2).stderr
    bridge = lab.bridge(simulator.chain(), env=env)
    bridge.wait_for_log("cannot connect")
    status, body = get(port, "/health")
    assert status == 503 and lab.url in body
    lab.broker()
    wait_until(lambda: get(port, "/health") == (200, "ok\n"))
    assert cli("health", env=env).stdout == "ok\n"
    simulator.stop()
    wait_until(lambda: get(port, "/health")[0] == 503)
    assert simulator.port in cli("health", env=env, status=1).stderr


def test_metrics_show_chains_and_displays(lab):
    lab.broker()
    client, simulator, port = lab.client(), lab.simulator("1=dk-ts"), free_port()
    displays = [{"id": 1, "name": 'Café "A" \\ {x}'}, {"id": 2}]
    lab.bridge(
        simulator.chain(model="dk-ts", displays=displays), http={"listen": f"127.0.0.1:{port}"}
    )
    client.wait_state("lobby/001", temperature=41)
    client.wait("lobby/002/status", "offline")
    status, page = get(port, "/metrics?x=1")
    samples = dict(line.rsplit(" ", 1) for line in page.splitlines() if line[0] != "#")
    first = '{chain="lobby",id="001",name="Café \\"A\\" \\\\ {x}"}'
    second = '{chain="lobby",id="002",name="Lobby display 2"}'
    assert status == 200
    assert samples["sicp2mqtt_log_lost_lines_total"] == "0"
    assert samples[f"sicp2mqtt_display_temperature_celsius{first}"] == "41"
    assert samples[f"sicp2mqtt_display_power{first}"] == "1"
    assert samples[f"sicp2mqtt_display_up{second}"] == "0"
    assert f"sicp2mqtt_display_power{second}" not in samples
    assert int(samples['sicp2mqtt_chain_timeouts_total{chain="lobby"}']) >= 5


def serving(lab):
    port = free_port()
    lab.up("1=pa", sections={"http": {"listen": f"127.0.0.1:{port}"}})
    return port


def test_only_small_reads_are_served(lab):
    port = serving(lab)
    assert get(port, "/")[0] == 404
    assert ask(port, b"HEAD /health HTTP/1.0\r\n\r\n") == (200, "")
    assert ask(port, b"POST /health HTTP/1.1\r\nContent-Length: 2\r\n\r\nhi")[0] == 405
    assert ask(port, b"nonsense\r\n\r\n")[0] == 400
    assert get(port, "/" + "x" * 20_000)[0] == 431


def test_idle_and_dribbling_clients_are_dropped_and_lock_nobody_out(lab):
    port = serving(lab)
    with ExitStack() as stack:
        for _ in range(100):
            last = stack.enter_context(socket.create_connection(("127.0.0.1", port)))
        assert get(port, "/health")[0] == 200

        def is_dropped():
            try:
                last.send(b"G")
            except OSError:
                return True

        wait_until(is_dropped)


def test_an_address_in_use_ends_the_run(lab):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        config = lab.config({"port": "/x"}, http={"listen": f"127.0.0.1:{taken.getsockname()[1]}"})
        assert "cannot listen" in cli("run", "--config", config, status=1).stderr
