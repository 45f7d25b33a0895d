"""Each scenario starts a contender afresh and returns its figures by name. It is told the rows
that are wanted, and may return more.

Unlike the tests, these sleep: the pauses are the load.
"""

import json
import random
import statistics
import time
from typing import NamedTuple

from harness.api import serve
from harness.client import Client
from harness.lab import Simulator
from harness.process import Process, wait_until

FRAME = 130 / 9600
COMMANDS = 300


def observer(lab, base="sicp2mqtt"):
    """One connection for commands and for all state, as Home Assistant has."""
    filters = [f"{base}/+/+/{leaf}" for leaf in ("state", "status")] + [f"{base}/+/000/result"]
    return lab.client(base=base, filters=filters)


def all_online(client, count, chain="lobby"):
    """Returns when the last of them came online."""
    topics = [f"{chain}/{number:03}/status" for number in range(1, count + 1)]
    return max(first_seen(client, topic, lambda text: text == "online") for topic in topics)


def first_seen(client, topic, accepts, since=0):
    def found():
        return next((m.at for m in client.seen(topic) if m.at >= since and accepts(m.text)), None)

    return wait_until(found, 180)


def state_seen(client, device, since, **values):
    def accepts(text):
        return values.items() <= json.loads(text).items()

    return first_seen(client, f"{device}/state", accepts, since)


def command_latencies(targets):
    """Milliseconds from publish to confirmed state. A target is a client and a display."""
    dice, latencies, volumes = random.Random(1), [], {}
    for _ in range(COMMANDS):
        client, device = target = dice.choice(targets)
        volume = volumes[target] = (volumes.get(target, 30) + 1) % 101
        time.sleep(dice.uniform(0.05, 0.15))
        start = time.monotonic()
        client.publish(f"{device}/set/volume", str(volume))
        latencies.append(1000 * (state_seen(client, device, start, volume=volume) - start))
    return latencies


def displays(client, count, chain="lobby"):
    return [(client, f"{chain}/{number:03}") for number in range(1, count + 1)]


def p95(values):
    return statistics.quantiles(values, n=20)[-1]


def line_use(simulator, start, end):
    return (
        100 * FRAME * sum(start <= frame.at < end for frame in simulator.frames()) / (end - start)
    )


class Run(NamedTuple):
    client: Client
    simulator: Simulator
    process: Process
    count: int
    started: float
    online_after: float


def set_up(lab, contender, count, live=None):
    client = observer(lab)
    simulator = lab.simulator(f"1-{count}=dk-ts", *contender.simulator_flags)
    if live:
        simulator.do(f"unplug {live + 1}-{count}")
    start = time.monotonic()
    process = contender.start(lab, simulator, count)
    return Run(client, simulator, process, count, start, all_online(client, live or count) - start)


def idle(lab, contender, _rows):
    client, *_ = set_up(lab, contender, 1)
    return {"idle": statistics.median(command_latencies(displays(client, 1)))}


def post(lab, contender, _rows):
    if contender.is_baseline:
        return {}
    simulator = lab.simulator("1=dk-ts", *contender.simulator_flags)
    api, dice, latencies = serve(lab, simulator.chain(), broker=True), random.Random(1), []
    api.wait_online("lobby/001")
    for number in range(COMMANDS):
        time.sleep(dice.uniform(0.05, 0.15))
        start = time.monotonic()
        answer = api.post("lobby/001/set/volume", str(number % 100))
        latencies.append(1000 * (time.monotonic() - start))
        assert answer.status == 200, answer
    return {"post": statistics.median(latencies)}


def cpu_percent(process):
    start, before = time.monotonic(), process.cpu_seconds()
    time.sleep(20)
    return 100 * (process.cpu_seconds() - before) / (time.monotonic() - start)


def busy(lab, contender, _rows):
    run = set_up(lab, contender, 100)
    latency = p95(command_latencies(displays(run.client, 100)))
    start = time.monotonic()
    cpu = cpu_percent(run.process)
    end = time.monotonic()
    return {
        "online": run.online_after,
        "busy": latency,
        "cpu": cpu,
        "line": line_use(run.simulator, start, end),
        "memory": run.process.status("VmHWM") / 1024,
    }


def dead(lab, contender, _rows):
    client, *_ = set_up(lab, contender, 20, live=14)
    client.wait("lobby/020/status", "offline")
    return {"dead": p95(command_latencies(displays(client, 14)))}


def request_seen(simulator, text, since):
    def found():
        return next((f.at for f in simulator.frames() if f.at >= since and f.text == text), None)

    return wait_until(found)


def slider(lab, contender, _rows):
    client, simulator, *_ = set_up(lab, contender, 100)
    delays = []
    for round_number in range(10):
        start = time.monotonic() + 0.3 + round_number * 0.003
        for value in range(1, 101):
            time.sleep(max(start + value / 100 - time.monotonic(), 0))
            last = time.monotonic()
            client.publish("lobby/050/set/volume", str(value))
        state_seen(client, "lobby/050", last, volume=100)
        delays.append(request_seen(simulator, "050VOLW1000", last) - last)
    return {"slider": 1000 * max(delays)}


def broadcast(lab, contender, _rows):
    client, simulator, *_ = set_up(lab, contender, 100)
    switched, verified = [], []
    for round_number in range(10):
        time.sleep(0.5 + round_number * 0.003)
        start = time.monotonic()
        client.publish("lobby/000/set/power", "OFF")
        if not contender.is_baseline:
            result = first_seen(client, "lobby/000/result", lambda text: "error" not in text, start)
            verified.append(result - start)
        switched.append(request_seen(simulator, "000PWRWOFF0", start) + FRAME - start)
        simulator.do("set 1-100 power ON")
        if not contender.is_baseline:
            for _, device in displays(client, 100):
                client.wait_state(device, power="ON")
    return {"switched": 1000 * max(switched), "verified": max(verified, default=None)}


def measure_ten(simulators, places, processes, start):
    online = max(all_online(client, 100, chain) for client, chain in places) - start
    start = time.monotonic()
    targets = [target for client, chain in places for target in displays(client, 100, chain)]
    latency = p95(command_latencies(targets))
    end = time.monotonic()
    return {
        "online": online,
        "busy": latency,
        "line": min(line_use(simulator, start, end) for simulator in simulators),
        "memory": max(process.status("VmHWM") for process in processes) / 1024,
    }


def ten_chains(lab, _contender, _rows):
    client, simulators = observer(lab), [lab.simulator("1-100=dk-ts") for _ in range(10)]
    start = time.monotonic()
    bridge = lab.bridge(*(each.chain(name=f"c{i}") for i, each in enumerate(simulators)))
    return measure_ten(simulators, [(client, f"c{i}") for i in range(10)], [bridge], start)


def ten_bridges(lab, _contender, _rows):
    simulators = [lab.simulator("1-100=dk-ts") for _ in range(10)]
    places = [(observer(lab, f"b{i}"), "lobby") for i in range(10)]
    start = time.monotonic()
    bridges = [
        lab.bridge(each.chain(), mqtt={"base_topic": f"b{i}"}) for i, each in enumerate(simulators)
    ]
    return measure_ten(simulators, places, bridges, start)
