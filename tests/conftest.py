import signal
import zlib

import pytest

pytest.register_assert_rewrite("harness")

from harness.lab import FAST_BAUD, REAL_BAUD, Lab  # noqa: E402
from harness.secure import make_pki  # noqa: E402
from harness.supervisor import Supervisor  # noqa: E402


def pytest_configure():
    """Under nohup or as a background job these are ignored, and programs would inherit that.

    A handler that does nothing spares this process just as well, and is not passed on.
    """
    for number in (signal.SIGHUP, signal.SIGINT, signal.SIGQUIT):
        if signal.getsignal(number) == signal.SIG_IGN:
            signal.signal(number, lambda *_: None)


def pytest_collection_modifyitems(items):
    """Mixes the end-to-end tests, always in the same way.

    Workers get runs of consecutive tests, and one file's slow tests would all go to one worker.
    """
    if all(item.path.parent.name == "e2e" for item in items):
        items.sort(key=lambda item: zlib.crc32(item.nodeid.encode()))


@pytest.fixture
def lab(tmp_path, request):
    baud = REAL_BAUD if request.node.get_closest_marker("real_pace") else FAST_BAUD
    with Lab(tmp_path, baud) as lab:
        yield lab


@pytest.fixture
def supervisor():
    supervisor = Supervisor()
    yield supervisor
    supervisor.close()


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    return make_pki(tmp_path_factory.mktemp("pki"))


@pytest.fixture(scope="session")
def browser():
    """Imported late, here and below, so that tests without a browser download nothing."""
    from harness.browser import chromium

    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, lab):
    """It asks for the lab so that its pages close before their bridge stops."""
    from harness.visitor import Visitor

    visitor = Visitor(browser)
    yield visitor
    visitor.leave()
