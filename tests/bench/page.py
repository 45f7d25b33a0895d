"""Scenarios in Chromium. The times are the browser's own, taken by stopwatch.js."""

import random
import time
from contextlib import contextmanager
from pathlib import Path

from bench.scenarios import p95
from harness.api import serve

CLICKS = 200
LOADS = 10
STOPWATCH = Path(__file__).with_name("stopwatch.js")


@contextmanager
def fresh_pages(api):
    """Yields a function that opens a route in a new profile, whose cache is empty."""
    from harness.browser import SIZES, chromium  # late, since it installs Playwright

    def open_page(route):
        page = browser.new_page(viewport=SIZES["wide"])
        page.add_init_script(path=STOPWATCH)
        time.sleep(1)  # or the start of this profile's processes would be measured too
        page.goto(f"http://{api.listen}/{route}", wait_until="commit")
        return page

    with chromium() as browser:
        yield open_page


def serve_full_chains(lab, count):
    names = [f"c{number}" for number in range(count)]
    chains = [lab.simulator("1-100=dk-ts").chain(name=name) for name in names]
    api = serve(lab, *chains, broker=True)
    api.wait_online(*(f"{name}/{number:03}" for name in names for number in range(1, 101)))
    return api


def click(lab, _contender, _rows):
    dice, latencies = random.Random(1), []
    with fresh_pages(serve_full_chains(lab, 1)) as open_page:
        page = open_page("#/c0/050")
        mute = page.get_by_role("group", name="Mute", exact=True)
        mute.get_by_role("button", pressed=True).wait_for(timeout=60_000)
        for _ in range(CLICKS):
            button = mute.get_by_role("button", pressed=False).element_handle()
            button.hover()
            button.evaluate("button => stopwatch.watchClick(button)")
            time.sleep(dice.uniform(0.05, 0.15))
            page.mouse.down()
            page.mouse.up()
            latencies.append(page.evaluate("stopwatch.click"))
    return {"click": p95(latencies)}


def drawn(lab, _contender, _rows):
    times = []
    with fresh_pages(serve_full_chains(lab, 10)) as open_page:
        for _ in range(LOADS):
            page = open_page("#/")
            times.append(page.evaluate("stopwatch.drawn('.tile.on', 1000)") / 1000)
            page.close()
    return {"drawn": max(times)}
