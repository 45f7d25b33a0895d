"""The manual's own snippets, so that tests run what users copy."""

import re

from harness.process import ROOT


def snippet(page, containing):
    blocks = re.findall(r"```\w*\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    [block] = [block for block in blocks if containing in block]
    return block
