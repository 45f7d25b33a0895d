"""Who is measured, and under which conditions."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from harness.api import serve
from harness.process import wait_until

STREAMS = 5


def start_bridge(lab, simulator, _count):
    return lab.bridge(simulator.chain())


def start_baseline(lab, simulator, count):
    script = Path(__file__).with_name("baseline.py")
    return lab.start("baseline", sys.executable, script, simulator.port, lab.broker_port, count)


def start_streaming_bridge(lab, simulator, _count):
    """The readers are processes, so that they do not hold up the client that takes the times."""
    api = serve(lab, simulator.chain(), broker=True)
    url = f"http://{api.listen}/api/bridge/events"
    readers = [lab.start("stream", "curl", "-sN", "--noproxy", "*", url) for _ in range(STREAMS)]
    wait_until(lambda: all("data: " in reader.log for reader in readers))
    return api.bridge


class Contender(NamedTuple):
    start: Callable
    simulator_flags: tuple = ()
    broker_settings: tuple = ("allow_anonymous true",)

    @property
    def is_baseline(self):
        return self.start is start_baseline


TUNED = ("allow_anonymous true", "set_tcp_nodelay true")
CONTENDERS = {
    "bridge": Contender(start_bridge),
    "baseline": Contender(start_baseline),
    "tuned bridge": Contender(start_bridge, broker_settings=TUNED),
    "tuned baseline": Contender(start_baseline, broker_settings=TUNED),
    "thinking": Contender(start_bridge, simulator_flags=("--delay", "20ms")),
    "streams": Contender(start_streaming_bridge),
}
