"""A year of history for 100 displays: the file's size, and how long its answers take."""

import random
import sqlite3
import time
from contextlib import closing
from datetime import date, timedelta

from bench.scenarios import all_online, observer
from harness.stored import StoredBridge

DAY = 86400
DAYS = 365
REQUESTS = 20
PAGES = ["", "path=lobby/050", "path=lobby", "what=problem", "what=key", "path=lobby/50&what=mute"]


def day_of(dice, midnight):
    """Twenty events as (second, what, from, to, cause): four of power, two problems that begin
    and end, and twelve settings."""
    changes = [
        *2 * [("power", "OFF", "ON", "mqtt"), ("power", "ON", "OFF", "outside")],
        *2
        * [
            ("problem", "none", "no_signal", "outside"),
            ("problem", "no_signal", "none", "outside"),
        ],
        *4 * [("source", "HDMI1", "HDMI2", "mqtt"), ("volume", 30, 40, "http")],
        *4 * [("backlight", 80, 60, "mqtt")],
    ]
    seconds = sorted(dice.sample(range(midnight + 1, midnight + DAY), len(changes)))
    return [(second, *change) for second, change in zip(seconds, changes, strict=True)]


def periods_of(events, midnight):
    """As the bridge cuts them: (start, length, on, off, with a problem, problems)."""
    cuts = [
        (midnight, "OFF"),
        *((each[0], each[3]) for each in events if each[1] in ("power", "problem")),
    ]
    ends = [start for start, _ in cuts[1:]] + [midnight + DAY]
    for (start, value), end in zip(cuts, ends, strict=True):
        length, has_problem = end - start, value == "no_signal"
        yield (
            start,
            length,
            length * (value == "ON"),
            length * (value != "ON"),
            length * has_problem,
            has_problem,
        )


def fill(database):
    """Writes in the order of time, as the bridge does, so that the pages are as full as its own."""
    dice, today = random.Random(1), int(time.time()) // DAY * DAY
    with closing(sqlite3.connect(database)) as file, file:
        devices = [
            row[0] for row in file.execute("SELECT id FROM devices WHERE path GLOB 'lobby/*'")
        ]
        names = ["power", "problem", "source", "volume", "backlight", "mute", "key"]
        file.executemany("INSERT INTO properties VALUES (?, ?)", enumerate(names))
        file.execute("DELETE FROM periods")
        for midnight in range(today - DAYS * DAY, today, DAY):
            events, periods = [], []
            for device in devices:
                day = day_of(dice, midnight)
                events += [
                    (at * 10**6 + device, device, names.index(what), *rest)
                    for at, what, *rest in day
                ]
                periods += [(start, device, *rest) for start, *rest in periods_of(day, midnight)]
            file.executemany("INSERT INTO events VALUES (?, ?, ?, ?, ?, ?)", sorted(events))
            file.executemany("INSERT INTO periods VALUES (?, ?, ?, ?, ?, ?, ?, 0)", sorted(periods))


def slowest(api, paths):
    """In milliseconds."""
    times = []
    for path in paths:
        start = time.monotonic()
        answer = api.get(path)
        times.append(1000 * (time.monotonic() - start))
        assert answer.status == 200, answer.text
    return max(times)


def year(lab, _contender, _rows):
    client = observer(lab)
    bridge = StoredBridge(lab, lab.simulator("1-100=dk-ts").chain(), broker=True)
    all_online(client, 100)
    bridge.stop()
    fill(bridge.database)
    bridge.start()
    bridge.api.wait_online("lobby/100")
    ends = [date.today() - timedelta(days=1 + 15 * number) for number in range(REQUESTS)]
    months = [f"bridge/report?from={end - timedelta(days=30)}&to={end}" for end in ends]
    assert bridge.api.get(months[0]).json["displays"][99]["problems"] >= 60
    return {
        "file": bridge.database.stat().st_size / 2**20,
        "report": slowest(bridge.api, months),
        "page": slowest(
            bridge.api, [f"bridge/history?to={end}&{page}" for end in ends for page in PAGES]
        ),
        "stored_memory": bridge.process.status("VmHWM") / 1024,
    }
