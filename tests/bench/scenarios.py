"""Each scenario starts a contender afresh and returns its figures by name.

Unlike the tests, these sleep: the pauses are the load.
"""

import json
import random
import statistics
import sys
import time
from pathlib import Path

from harness.process import wait_until

FRAME = 130 / 9600
COMMANDS = 300


def start_bridge(lab, simulator, _count):
    return lab.bridge(simulator.chain())


def start_baseline(lab, simulator, count):
    script = Path(__file__).with_name("baseline.py")
    return lab.start("baseline", sys.executable, script, simulator.port, lab.broker_port, count)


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

    return wait_until(found, 120)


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


def set_up(lab, contender, count, live=None):
    client, simulator = observer(lab), lab.simulator(f"1-{count}=dk-ts")
    if live:
        simulator.do(f"unplug {live + 1}-{count}")
    start = time.monotonic()
    process = contender(lab, simulator, count)
    return client, simulator, process, all_online(client, live or count) - start


def idle(lab, contender):
    client, *_ = set_up(lab, contender, 1)
    return {"idle": statistics.median(command_latencies(displays(client, 1)))}


def busy(lab, contender):
    client, simulator, process, online = set_up(lab, contender, 100)
    latency = p95(command_latencies(displays(client, 100)))
    start, cpu = time.monotonic(), process.cpu_seconds()
    time.sleep(20)
    end = time.monotonic()
    return {
        "online": online,
        "busy": latency,
        "cpu": 100 * (process.cpu_seconds() - cpu) / (end - start),
        "line": line_use(simulator, start, end),
        "memory": process.status("VmHWM") / 1024,
    }


def dead(lab, contender):
    client, *_ = set_up(lab, contender, 20, live=14)
    client.wait("lobby/020/status", "offline")
    return {"dead": p95(command_latencies(displays(client, 14)))}


def remote(lab, contender):
    client, simulator, *_ = set_up(lab, contender, 100)
    changes = []
    for number in random.Random(1).sample(range(1, 101), 60):
        time.sleep(0.25)
        changes.append((f"lobby/{number:03}", time.monotonic()))
        simulator.do(f"set {number} power OFF")
    return {"remote": max(state_seen(client, d, at, power="OFF") - at for d, at in changes)}


def request_seen(simulator, text, since):
    def found():
        return next((f.at for f in simulator.frames() if f.at >= since and f.text == text), None)

    return wait_until(found)


def slider(lab, contender):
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


def broadcast(lab, contender):
    client, simulator, *_ = set_up(lab, contender, 100)
    switched, verified = [], []
    for round_number in range(10):
        time.sleep(0.5 + round_number * 0.003)
        start = time.monotonic()
        client.publish("lobby/000/set/power", "OFF")
        if contender is start_bridge:
            result = first_seen(client, "lobby/000/result", lambda text: "error" not in text, start)
            verified.append(result - start)
        switched.append(request_seen(simulator, "000PWRWOFF0", start) + FRAME - start)
        simulator.do("set 1-100 power ON")
        if contender is start_bridge:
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


def ten_chains(lab):
    client, simulators = observer(lab), [lab.simulator("1-100=dk-ts") for _ in range(10)]
    start = time.monotonic()
    bridge = lab.bridge(*(each.chain(name=f"c{i}") for i, each in enumerate(simulators)))
    return measure_ten(simulators, [(client, f"c{i}") for i in range(10)], [bridge], start)


def ten_bridges(lab):
    simulators = [lab.simulator("1-100=dk-ts") for _ in range(10)]
    places = [(observer(lab, f"b{i}"), "lobby") for i in range(10)]
    start = time.monotonic()
    bridges = [
        lab.bridge(each.chain(), mqtt={"base_topic": f"b{i}"}) for i, each in enumerate(simulators)
    ]
    return measure_ten(simulators, places, bridges, start)
