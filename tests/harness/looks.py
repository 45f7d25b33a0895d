"""Judges how a screen is drawn: by axe's rules of accessibility, and by its width."""

import os
from pathlib import Path

from harness import installs
from harness.browser import SIZES

SCRIPT = Path(__file__).with_suffix(".js")
# axe is slow, so it judges only two pairs, which cover both sizes and both schemes.
JUDGED = [("wide", "light"), ("narrow", "dark")]
ONLY_PICTURED = [("wide", "dark"), ("narrow", "light")]


def look_at(page, name):
    """Fails if axe finds anything serious or something scrolls sideways, wide or narrow, light or
    dark, in the page or its frames. Leaves the page's size and scheme as they were.

    With SCREENSHOTS set to a folder, it saves NAME-SIZE-SCHEME.png there, also if it fails.
    """
    folder = os.environ.get("SCREENSHOTS")
    viewport = page.viewport_size
    was_dark = page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches")
    faults = []
    for size, scheme in JUDGED + (ONLY_PICTURED if folder else []):
        show_as(page, SIZES[size], scheme)
        if folder:
            page.screenshot(path=Path(folder, f"{name}-{size}-{scheme}.png"), full_page=True)
        if (size, scheme) in JUDGED:
            found = (fault for frame in page.frames for fault in call(frame, "faults"))
            faults += [f"{name}, {size} and {scheme}: {fault}" for fault in found]
    show_as(page, viewport, "dark" if was_dark else "light")
    assert not faults, "\n".join(faults)


def show_as(page, viewport, scheme):
    page.set_viewport_size(viewport)
    page.emulate_media(color_scheme=scheme)
    for frame in page.frames:
        call(frame, "settled")


def call(frame, function):
    """Calls a function of looks.js, which is loaded on first use. The Content-Security-Policy does
    not apply to what the debugger evaluates."""
    if not frame.evaluate("'looks' in window"):
        frame.evaluate(f"() => {{ {installs.axe().read_text()}\n{SCRIPT.read_text()} }}")
    return frame.evaluate(f"looks.{function}()")
