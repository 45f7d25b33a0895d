"""Starts Debian's Chromium, which reaches loopback only. Importing this installs Playwright."""

import shutil
import sys
from contextlib import contextmanager

from harness import installs
from harness.process import TIMEOUT, wait_until

sys.path.append(str(installs.playwright()))
from playwright.sync_api import expect, sync_playwright  # noqa: E402

expect.set_options(timeout=TIMEOUT * 1000)

SIZES = {"wide": {"width": 1280, "height": 800}, "narrow": {"width": 390, "height": 844}}
STAY_ON_LOOPBACK = [
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-proxy-server",
    "--disable-quic",
]
DISABLED_FEATURES = [
    # For each profile, Chromium loads the pop-ups of an address bar that nobody sees. They cost a
    # third of the CPU time of a visit.
    "WebUIOmniboxPopup",
    "WebUIOmniboxAimPopup",
    # Playwright disables these. They are repeated because only the last such flag counts.
    "AcceptCHFrame",
    "AvoidUnnecessaryBeforeUnloadCheckSync",
    "DestroyProfileOnBrowserClose",
    "DialMediaRouteProvider",
    "GlobalMediaControls",
    "HttpsUpgrades",
    "LensOverlay",
    "MediaRouter",
    "PaintHolding",
    "ThirdPartyStoragePartitioning",
    "Translate",
]


@contextmanager
def chromium():
    program = shutil.which("chromium")
    assert program, "install chromium"
    with sync_playwright() as playwright:
        flags = [*STAY_ON_LOOPBACK, f"--disable-features={','.join(DISABLED_FEATURES)}"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


def until(page, condition, describe=lambda: "", timeout=TIMEOUT):
    """Waits like wait_until, but lets Playwright's handlers run meanwhile. Playwright's own
    wait_for_function needs eval, which the page's Content-Security-Policy forbids."""
    return wait_until(lambda: page.wait_for_timeout(20) or condition(), timeout, describe)
