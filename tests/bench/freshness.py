"""Scenarios for how soon state knows what the displays hold. Times are in seconds."""

import json
import random
import time

from bench.scenarios import cpu_percent, first_seen, set_up, state_seen

EVERYDAY = {"power", "source", "signal", "volume", "mute", "backlight"}
UNREADABLE = {"wall_columns", "wall_rows", "wall_edge_horizontal", "wall_edge_vertical"}


def device(number):
    return f"lobby/{number:03}"


def knows_everyday(text):
    state = json.loads(text)
    return all(state.get(name) is not None for name in EVERYDAY)


def knows_all(text):
    """A state lists what is unknown as null. The baseline's does not, and so never passes."""
    return {name for name, value in json.loads(text).items() if value is None} == UNREADABLE


def known(run, accepts):
    topics = [f"{device(number)}/state" for number in range(1, run.count + 1)]
    return max(first_seen(run.client, topic, accepts) for topic in topics) - run.started


def slowest_to_show(run, name, value, numbers, pause=0.25):
    changes = []
    for number in numbers:
        time.sleep(pause)
        changes.append((device(number), time.monotonic()))
        run.simulator.do(f"set {number} {name} {value}")
    return max(state_seen(run.client, each, at, **{name: value}) - at for each, at in changes)


def scattered(count, seed):
    return random.Random(seed).sample(range(1, 101), count)


def fill_twenty(lab, contender, _rows):
    if contender.is_baseline:
        return {}
    return {"all_of_20": known(set_up(lab, contender, 20), knows_all)}


def early(lab, contender, _rows):
    run = set_up(lab, contender, 100)
    return {"early": slowest_to_show(run, "power", "OFF", scattered(20, 1), pause=1)}


def settled(run):
    return cpu_percent(run.process)


def signal(run):
    return slowest_to_show(run, "signal", "no_signal", scattered(60, 2))


def commanded(run):
    """The backlights of three are changed in turn, for up to 27 s after their commands."""
    numbers, dice, changes = (11, 52, 93), random.Random(3), []
    for number in numbers:
        run.client.publish(f"{device(number)}/set/volume", "31")
    for backlight in range(79, 73, -1):
        for number in numbers:
            time.sleep(dice.uniform(1.1, 1.5))
            changes.append((device(number), backlight, time.monotonic()))
            run.simulator.do(f"set {number} backlight {backlight}")

    def shown(each, backlight):
        """A later change may have overtaken it."""
        return first_seen(
            run.client,
            f"{each}/state",
            lambda text: (json.loads(text).get("backlight") or 100) <= backlight,
        )

    return max(shown(each, backlight) - at for each, backlight, at in changes)


def key(run):
    """The simulator's keys do nothing, so its source is changed as the key is sent."""
    presses = []
    for number in scattered(20, 4):
        time.sleep(1.01)
        presses.append((device(number), time.monotonic()))
        run.simulator.do(f"set {number} source DP2")
        run.client.publish(f"{device(number)}/set/key", "source")
    return max(state_seen(run.client, each, at, source="DP2") - at for each, at in presses)


def source(run):
    return slowest_to_show(run, "source", "DP1", scattered(60, 5))


def remote(run):
    return slowest_to_show(run, "power", "OFF", scattered(60, 1))


# In an order in which none helps the next: a display that is off is asked for little.
STEPS = [settled, signal, commanded, key, source, remote]


def full_chain(lab, contender, rows):
    """These share a start, as the first reading of all values takes over a minute."""
    run = set_up(lab, contender, 100)
    figures = {"everyday": known(run, knows_everyday)}
    if not contender.is_baseline and set(rows) != {"everyday"}:
        figures["all"] = known(run, knows_all)
    return figures | {each.__name__: each(run) for each in STEPS if each.__name__ in rows}
