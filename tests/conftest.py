import pytest

pytest.register_assert_rewrite("harness")

from harness.lab import Lab  # noqa: E402


@pytest.fixture
def lab(tmp_path):
    with Lab(tmp_path) as lab:
        yield lab
