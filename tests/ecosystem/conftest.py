import pytest
from home_assistant import HomeAssistant

from harness import installs


@pytest.fixture(params=[installs.NEWEST, installs.OLDER])
def hass(lab, request):
    """Each test runs on both releases, and neither may complain of anything."""
    hass = HomeAssistant(lab, request.param)
    yield hass
    repairs = hass.ask("repairs")
    hass.stop()
    assert not hass.complaints(), "".join(hass.complaints())
    assert not repairs
