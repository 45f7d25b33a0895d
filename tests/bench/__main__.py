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
CALM = 0.03  # of a core; a host that steals more shows in line use and in the worst cases


def measure(name, broker_settings, *contender):
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as lab:
        lab.broker(*broker_settings)
        return getattr(scenarios, name)(lab, *contender)


def stolen_seconds():
    """How long a hypervisor has kept this machine's cores from running."""
    return int(Path("/proc/stat").read_text().split()[8]) / os.sysconf("SC_CLK_TCK")


def measure_calmly(tries, column, *scenario):
    """The figures of the first run that the host left in peace, or else of the calmest."""
    runs = []
    for _ in range(tries):
        start, stolen = time.monotonic(), stolen_seconds()
        figures = measure(*scenario)
        stolen = (stolen_seconds() - stolen) / (time.monotonic() - start)
        rounded = {key: value and round(value, 2) for key, value in figures.items()}
        print(f"{column}: {rounded}; the host stole {stolen:.1%} of a core", file=sys.stderr)
        runs.append((stolen, figures))
        if stolen <= CALM:
            break
    return min(runs, key=lambda run: run[0])[1]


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
    parser.add_argument(
        "--tries",
        type=int,
        choices=range(1, 10),
        default=1,
        help=f"repeat a run of which the host stole over {CALM:.0%}% of a core",
    )
    options = parser.parse_args()

    results = {}
    for column, name, settings, contender in plan(
        options.only, ["bridge"] if options.no_baseline else CONTENDERS
    ):
        figures = measure_calmly(options.tries, column, name, settings, *contender)
        if column.startswith("tuned"):
            figures = {name: figures[name]}
        results.setdefault(column, {}).update(figures)
    print(report.tables(results))
    if options.chart:
        options.chart.write_text(report.chart(results))


main()
