"""The manuals' frames."""

import csv
from typing import NamedTuple

from harness.process import ROOT


class Vector(NamedTuple):
    action: str
    property: str
    value: str
    request: str
    reply: str


def vectors(model, action, number=1):
    """The model's rows, addressed to the Set ID `number`."""
    with open(ROOT / "tests/data/frames.tsv") as file:
        rows = list(csv.reader(file, delimiter="\t", quoting=csv.QUOTE_NONE))[1:]
    return [
        Vector(kind, name, value, f"{number:03}{request[3:]}", f"{number:03}{reply[3:]}")
        for models, kind, name, value, request, reply in rows
        if model in models.split() and kind == action
    ]
