"""What only the database remembers: the volumes of a ctouch, which cannot read them back."""

from harness.process import wait_until


def volumes(api, display="lobby/001"):
    """From the history, oldest first."""
    events = api.get(f"bridge/history?path={display}&what=volume").json.get("events", [])
    return [event["to"] for event in reversed(events)]


def set_volume(api, volume, display="lobby/001"):
    """Returns once that is in the history."""
    api.wait_online(display)
    answer = api.post(f"{display}/set", {"volume": volume})
    assert answer.status == 200, answer.text
    wait_until(lambda: volumes(api, display)[-1:] == [volume])


def wait_for_volumes(api, expected, display="lobby/001"):
    """Until the history has just these, and the state has the last of them."""

    def known():
        return volumes(api, display), api.get(f"{display}/state").json["volume"]

    api.wait_online(display)
    wait_until(lambda: known() == (expected, expected[-1]), describe=known)
