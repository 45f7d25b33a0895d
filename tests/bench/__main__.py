import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from bench import report, scenarios
from harness.lab import Lab

DEFAULT = ["allow_anonymous true"]
TUNED = [*DEFAULT, "set_tcp_nodelay true"]
CONTENDERS = {"bridge": scenarios.start_bridge, "baseline": scenarios.start_baseline}
LATENCIES = ["idle", "busy", "dead"]
PAIRED = [*LATENCIES, "remote", "slider", "broadcast"]
ALONE = {"ten_chains": "chains", "ten_bridges": "bridges"}


def measure(name, broker_settings, *contender):
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as lab:
        lab.broker(*broker_settings)
        return getattr(scenarios, name)(lab, *contender)


def stolen_seconds():
    """How long a hypervisor has kept this machine's cores from running."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def plan(names, contenders):
    """Yields each run's column, scenario, broker settings and contender."""
    for name in names:
        if name in ALONE:
            yield ALONE[name], name, DEFAULT, []
            continue
        for who in contenders:
            yield who, name, DEFAULT, [CONTENDERS[who]]
            if name in LATENCIES:
                yield f"tuned {who}", name, TUNED, [CONTENDERS[who]]


def main():
    parser = argparse.ArgumentParser(prog="scripts/bench")
    parser.add_argument("--only", nargs="+", choices=[*PAIRED, *ALONE], default=[*PAIRED, *ALONE])
    extent = parser.add_mutually_exclusive_group()
    extent.add_argument("--no-baseline", action="store_true")
    extent.add_argument("--chart", type=Path, help="write the chart to this SVG file")
    options = parser.parse_args()

    results = {}
    for column, name, settings, contender in plan(
        options.only, ["bridge"] if options.no_baseline else CONTENDERS
    ):
        start, stolen = time.monotonic(), stolen_seconds()
        figures = measure(name, settings, *contender)
        stolen = (stolen_seconds() - stolen) / (time.monotonic() - start)
        rounded = {key: value and round(value, 2) for key, value in figures.items()}
        print(f"{column}: {rounded}; the host stole {stolen:.1%} of a core", file=sys.stderr)
        if column.startswith("tuned"):
            figures = {name: figures[name]}
        results.setdefault(column, {}).update(figures)
    print(report.tables(results))
    if options.chart:
        options.chart.write_text(report.chart(results))


main()
