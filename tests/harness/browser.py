"""Debian's Chromium under Playwright, which importing this installs. It reaches loopback only."""

import shutil
import sys
from contextlib import contextmanager

from harness import installs
from harness.process import PATIENCE, wait_until

sys.path.append(str(installs.playwright()))
from playwright.sync_api import expect, sync_playwright  # noqa: E402

expect.set_options(timeout=PATIENCE * 1000)

SIZES = {"wide": {"width": 1280, "height": 800}, "narrow": {"width": 390, "height": 844}}
STAY_ON_LOOPBACK = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
]


@contextmanager
def chromium():
    program = shutil.which("chromium")
    assert program, "install chromium"
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=STAY_ON_LOOPBACK)
        yield browser
        browser.close()


def until(page, condition, describe=lambda: "", timeout=PATIENCE):
    """As wait_until, but Playwright's handlers run meanwhile. Its own wait_for_function needs
    eval, which the page's Content-Security-Policy forbids."""
    return wait_until(lambda: page.wait_for_timeout(20) or condition(), timeout, describe)
