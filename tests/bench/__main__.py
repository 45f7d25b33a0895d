import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from bench import freshness, history, page, report, scenarios
from bench.contenders import CONTENDERS
from harness.lab import Lab

CALM = 0.03  # of a core; a host that steals more shows in line use and in the worst cases

ROWS_BY_SCENARIO = {
    scenarios.idle: ["idle"],
    scenarios.post: ["post"],
    scenarios.busy: ["busy", "line", "online", "memory", "cpu"],
    scenarios.dead: ["dead"],
    scenarios.slider: ["slider"],
    scenarios.broadcast: ["switched", "verified"],
    freshness.fill_twenty: ["all_of_20"],
    freshness.early: ["early"],
    freshness.full_chain: ["everyday", "all", *(each.__name__ for each in freshness.STEPS)],
    history.year: [row.key for row in report.STORAGE_ROWS],
    page.click: ["click"],
    page.drawn: ["drawn"],
}
ROWS = report.ROWS + report.STORAGE_ROWS + report.PAGE_ROWS
EVERY_ROW = [row.key for row in ROWS]
LATENCIES = ["idle", "busy", "dead"]
ROWS_BY_COLUMN = {
    "bridge": EVERY_ROW,
    "baseline": [row.key for row in report.ROWS],
    "tuned bridge": LATENCIES,
    "tuned baseline": LATENCIES,
    "thinking": ["idle", "busy", "online", *ROWS_BY_SCENARIO[freshness.full_chain]],
    "streams": [
        *ROWS_BY_SCENARIO[scenarios.busy],
        *("slider", "switched", "verified", "everyday", "all", "settled", "signal", "remote"),
    ],
}
ALONE = {"ten_chains": "chains", "ten_bridges": "bridges"}
SYNONYMS = {"broadcast": ["switched", "verified"]}


def measure(scenario, contender, rows):
    with tempfile.TemporaryDirectory() as folder, Lab(Path(folder)) as lab:
        lab.broker(*contender.broker_settings)
        return scenario(lab, contender, rows)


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


def plan(names, columns):
    """Yields each run's column, scenario, contender and rows."""
    wanted = [row for name in names for row in SYNONYMS.get(name, [name])]
    for scenario, its_rows in ROWS_BY_SCENARIO.items():
        for column in columns:
            if rows := [row for row in its_rows if row in wanted and row in ROWS_BY_COLUMN[column]]:
                yield column, scenario, CONTENDERS[column], rows
    for name, column in ALONE.items():
        if name in names:
            yield column, getattr(scenarios, name), CONTENDERS["bridge"], report.SCALE_LABELS


def main():
    parser = argparse.ArgumentParser(
        prog="scripts/bench",
        epilog="rows:\n" + "".join(f"  {row.key:<15}{row.label}\n" for row in ROWS),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument(
        "--only",
        nargs="+",
        choices=[*EVERY_ROW, *SYNONYMS, *ALONE],
        default=[*EVERY_ROW, *ALONE],
        metavar="ROW",
        help=f"rows from the list below, or {' or '.join(ALONE)} for 1,000 displays",
    )
    parser.add_argument(
        "--columns",
        nargs="+",
        choices=CONTENDERS,
        default=CONTENDERS,
        metavar="COLUMN",
        help=f"of these: {', '.join(map(repr, CONTENDERS))}",
    )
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
    if options.chart and not {"bridge", "baseline"} <= set(options.columns):
        parser.error("the chart needs the columns bridge and baseline")

    columns = [
        name
        for name in options.columns
        if not (options.no_baseline and CONTENDERS[name].is_baseline)
    ]
    results = {}
    for column, scenario, contender, rows in plan(options.only, columns):
        figures = measure_calmly(options.tries, column, scenario, contender, rows)
        results.setdefault(column, {}).update({row: figures.get(row) for row in rows})
    print(report.tables(results))
    if options.chart:
        options.chart.write_text(report.chart(results))


main()
