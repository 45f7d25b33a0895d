import pytest

pytest.register_assert_rewrite("harness")

from harness.lab import Lab  # noqa: E402
from harness.secure import make_pki  # noqa: E402


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab


@pytest.fixture(scope="session")
def pki(tmp_path_factory):
    return make_pki(tmp_path_factory.mktemp("pki"))
