"""Times Home Assistant's discovery of 100 displays, as an old and a new build announce them.

Usage: PYTHONPATH=tests python3 tests/ecosystem/discovery_time.py OLD NEW [MODEL]

In each round, each build gets a new Home Assistant on a new broker. That is sent all that the build
had retained, and is timed until every entity is registered and none is unavailable. Both start at
one moment, so that whatever else the machine does slows both.
"""

import json
import statistics
import sys
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from home_assistant import HomeAssistant

from harness import installs
from harness.lab import Lab
from harness.process import wait_until

ROUNDS = 7
DISPLAYS = 100


def retained_by(binary, model):
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as lab:
        lab.broker()
        client = lab.client()
        simulator = lab.simulator(f"1-{DISPLAYS}={model}", "--baud", "115200", binary=binary)
        lab.run("--config", lab.config(simulator.chain(baud=115200)), binary=binary)
        for number in range(1, DISPLAYS + 1):
            client.wait_state(f"lobby/{number:03}", timeout=300, volume=30, backlight=80)
        late = lab.client()
        late.catch_up()
        return {message.topic: message.text for message in late.messages if message.retained}


def measure(retained, together):
    """Entities, seconds, and Home Assistant's seconds of processor time."""
    configs = [json.loads(text) for topic, text in retained.items() if topic.endswith("/config")]
    count = sum(len(config.get("components", [config])) for config in configs)
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as lab:
        lab.broker()
        client = lab.client(filters=["homeassistant/status"])
        hass = HomeAssistant(lab, installs.NEWEST)
        hass.start()
        client.wait("/homeassistant/status", "online")
        together.wait(120)
        began, cpu = time.monotonic(), hass.ask("progress")["cpu"]
        for topic, text in retained.items():
            client.publish(f"/{topic}", text, retain=True)

        def is_done():
            time.sleep(0.05)
            return hass.ask("progress")["registered"] == count and not hass.ask("unavailable")

        wait_until(is_done, 300)
        taken = count, time.monotonic() - began, hass.ask("progress")["cpu"] - cpu
        hass.stop()
        return taken


def spread(values):
    return f"{statistics.median(values):.2f} ({min(values):.2f} to {max(values):.2f})"


def main(old, new, model="sirius"):
    payloads = [retained_by(binary, model) for binary in (old, new)]
    together = [threading.Barrier(2)] * 2
    with ThreadPoolExecutor() as pool:
        rounds = [list(pool.map(measure, payloads, together)) for _ in range(ROUNDS)]
    print(f"entities: old {rounds[0][0][0]}, new {rounds[0][1][0]}")
    for column, label in [(1, "seconds"), (2, "processor seconds")]:
        before, after = ([pair[side][column] for pair in rounds] for side in (0, 1))
        ratios = [b / a for a, b in zip(before, after, strict=True)]
        print(f"{label}: old {spread(before)}, new {spread(after)}, ratio {spread(ratios)}")


if __name__ == "__main__":
    main(*sys.argv[1:])
