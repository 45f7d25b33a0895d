"""The benchmark's figures as Markdown tables and as a chart."""

import math
from typing import NamedTuple


class Row(NamedTuple):
    key: str
    label: str
    unit: str
    limit: float | None
    target: float


ROWS = [
    Row("idle", "publish to confirmed state, idle line, median", "ms", 27.1, 29),
    Row("busy", "the same while polling 100 displays, p95", "ms", 53, 56),
    Row("dead", "the same with 6 of 20 displays dead, p95", "ms", 53, 65),
    Row("post", "POST to its answer, idle line, median", "ms", 27.1, 30),
    Row("line", "line in use while there is work", "%", 100, 98),
    Row("online", "100 displays all online after start", "s", 2.7, 3.5),
    Row("everyday", "power and five everyday values known after start", "s", 16, 25),
    Row("all", "every value known after start", "s", 46, 75),
    Row("all_of_20", "the same with 20 displays", "s", 9.2, 12),
    Row("remote", "power change by remote control seen, worst", "s", 2.7, 4.5),
    Row("early", "the same during that first reading, worst", "s", 2.7, 10),
    Row("signal", "lost signal seen, worst", "s", 2.7, 4.5),
    Row("source", "source changed by remote control seen, worst", "s", None, 30),
    Row("key", "source changed by a key through the bridge, worst", "s", None, 1),
    Row("commanded", "change on one of 3 just commanded seen, worst", "s", None, 3),
    Row("slider", "last of 100 slider values, publish to line, worst", "ms", 27, 35),
    Row("switched", "100 displays switched off by broadcast, worst", "ms", 13.5, 45),
    Row("verified", "and all of them verified, worst", "s", 2.7, 3),
    Row("memory", "peak resident memory, 100 displays", "MB", None, 10),
    Row("cpu", "CPU while settings are first read, of one core", "%", None, 1),
    Row("settled", "CPU after that, with the line still full", "%", None, 1),
]
STORAGE_ROWS = [
    Row("file", "size of the database", "MB", None, 60),
    Row("report", "a month's report, worst", "ms", None, 100),
    Row("page", "a page of 100 events, worst", "ms", None, 50),
    Row("stored_memory", "peak resident memory after those requests", "MB", None, 10),
]
PAGE_ROWS = [
    Row("click", "a click shows its confirmed state, p95", "ms", None, 100),
    Row("drawn", "1,000 displays are drawn, worst", "s", None, 1),
]
SCALE_LABELS = {
    "busy": "publish to confirmed state, p95",
    "line": "line in use, the emptiest",
    "online": "all online after start",
    "memory": "peak resident memory of a process",
}


def show(value, unit):
    if value is None:
        return "-"
    digits = 0 if value >= 100 else 1 if value >= 5 else 2
    return f"{value:,.{digits}f} {unit}"


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cells) + " |" for cells in lines) if rows else ""


def tables(results):
    """`results` holds each column's figures by key."""

    def cells(row, *columns):
        return [show(results.get(column, {}).get(row.key), row.unit) for column in columns]

    def rows_of(*columns):
        return [row for row in ROWS if any(row.key in results.get(each, {}) for each in columns)]

    def bound(value, unit):
        return f"{value:g} {unit}" if value else "-"

    main = [
        [row.label, bound(row.limit, row.unit), bound(row.target, row.unit)]
        + cells(row, "bridge", "baseline")
        for row in rows_of("bridge", "baseline")
    ]
    tuned = [
        [row.label, *cells(row, "tuned bridge", "tuned baseline")]
        for row in rows_of("tuned bridge", "tuned baseline")
    ]
    varied = [
        [row.label, *cells(row, "thinking", "streams")] for row in rows_of("thinking", "streams")
    ]
    scale = [[SCALE_LABELS[row.key], *cells(row, "chains", "bridges")] for row in rows_of("chains")]
    storage, page = (
        [
            [row.label, bound(row.target, row.unit), *cells(row, "bridge")]
            for row in rows
            if row.key in results.get("bridge", {})
        ]
        for rows in (STORAGE_ROWS, PAGE_ROWS)
    )
    parts = [
        table(["default Mosquitto", "wire's limit", "target", "sicp2mqtt", "baseline"], main),
        table(["Mosquitto with `set_tcp_nodelay true`", "sicp2mqtt", "baseline"], tuned),
        table(["sicp2mqtt", "displays that think for 20 ms", "five event streams open"], varied),
        table(["1,000 displays, default Mosquitto", "10 chains, one bridge", "10 bridges"], scale),
        table(["a year of history, 100 displays", "target", "sicp2mqtt"], storage),
        table(["the page, in Chromium", "target", "sicp2mqtt"], page),
    ]
    return "\n\n".join(part for part in parts if part)


def chart(results):
    """Each time as a multiple of the wire's limit, on a logarithmic axis, in SVG."""
    rows = [row for row in ROWS if row.unit != "%" and row.limit and row.key in results["bridge"]]
    left, decade, top, step = 330, 190, 56, 42
    bottom = top + step * len(rows)

    def x_of(ratio):
        return left + decade * math.log10(max(ratio, 0.81) / 0.8)

    def text(x, y, words, anchor="start", fill="#333"):
        return f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}" fill="{fill}">{words}</text>'

    parts = [text(12, 24, "Time taken, as a multiple of the wire's limit (shorter is better)")]
    for ratio in (1, 2, 5, 10, 20, 50, 100):
        parts.append(f'<path d="M{x_of(ratio):.0f} {top - 6}V{bottom}" stroke="#ddd"/>')
        parts.append(text(x_of(ratio), bottom + 16, f"{ratio}×", "middle"))
    for number, row in enumerate(rows):
        parts.append(text(left - 10, top + step * number + 19, row.label, "end"))
    for offset, (column, name, color) in enumerate(
        [("bridge", "sicp2mqtt", "#1565c0"), ("baseline", "Python baseline", "#b26a00")]
    ):
        parts.append(text(560 + 90 * offset, 24, f"■ {name}", fill=color))
        for number, row in enumerate(rows):
            value, y = results[column][row.key], top + step * number + 16 * offset
            end = x_of(value / row.limit) if value else left
            parts.append(f'<path d="M{left} {y}H{end:.0f}v14H{left}z" fill="{color}"/>')
            parts.append(
                text(end + 5, y + 12, show(value, row.unit) if value else "cannot", fill=color)
            )
    size = f'width="800" height="{bottom + 28}"'
    head = (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="sans-serif" font-size="12">'
    )
    return "\n".join([head, f'<rect {size} fill="white"/>', *parts, "</svg>\n"])
