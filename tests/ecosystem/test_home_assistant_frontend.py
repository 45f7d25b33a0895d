"""Home Assistant's own pages and the printed dashboard, drawn by Chromium.

With SCREENSHOTS set to a folder, each page is saved there, wide and narrow.
"""

import json
import os
import re
import shutil
from pathlib import Path

import pytest
import yaml
from home_assistant import EXAMPLES, run_the_example

from harness import installs
from harness.process import TIMEOUT, wait_until

pytestmark = pytest.mark.parametrize("hass", [installs.NEWEST], indirect=True)

SIZES = {"narrow": {"width": 390, "height": 844}, "wide": {"width": 1440, "height": 640}}
BROKEN = re.compile("not found|unavailable|configuration error|unknown type", re.IGNORECASE)


def add_dashboard(hass, dashboard):
    """As pasting it into a new one would."""
    entry = {"id": "displays", "url_path": "my-displays", "title": "Displays", "mode": "storage"}
    entry |= {"require_admin": False, "show_in_sidebar": True, "icon": "mdi:television"}
    (hass.folder / ".storage").mkdir()
    for key, data in [
        ("lovelace_dashboards", {"items": [entry]}),
        ("lovelace.displays", {"config": dashboard}),
    ]:
        document = {"version": 1, "key": key, "data": data}
        (hass.folder / ".storage" / key).write_text(json.dumps(document))


def log_in(browser, hass):
    url = f"http://127.0.0.1:{hass.port}"
    tokens = hass.ask("token", f"{url}/") | {"hassUrl": url, "clientId": f"{url}/", "expires": 0}
    stored = [{"name": "hassTokens", "value": json.dumps(tokens)}]
    context = browser.new_context(
        base_url=url,
        locale="en-GB",
        viewport=SIZES["wide"],
        service_workers="block",
        storage_state={"origins": [{"origin": url, "localStorage": stored}]},
    )
    context.set_default_timeout(2 * TIMEOUT * 1000)
    return context.new_page()


def until(page, condition, describe=lambda: ""):
    wait_until(lambda: page.wait_for_timeout(100) or condition(), 2 * TIMEOUT, describe)


def look_at(page, name):
    for size, viewport in SIZES.items():
        page.set_viewport_size(viewport)
        if "SCREENSHOTS" in os.environ:
            page.set_viewport_size(viewport | {"height": 1500 if size == "narrow" else 900})
            page.wait_for_timeout(2000)  # for its animations, on which nothing is asserted
            page.screenshot(path=Path(os.environ["SCREENSHOTS"], f"{name}-{size}.png"))
        assert page.locator("hui-warning, hui-error-card").count() == 0
        assert page.get_by_text(BROKEN).all_text_contents() == []


def tiles_in(config):
    if isinstance(config, list):
        return sum(map(tiles_in, config))
    if isinstance(config, dict):
        return (config.get("type") == "tile") + tiles_in(list(config.values()))
    return 0


def tile(page, name):
    return page.locator("hui-tile-card").filter(has=page.get_by_text(name, exact=True)).first


def look_at_view(page, view):
    page.wait_for_url(f"**/my-displays/{view['path']}")
    drawn = page.locator("hui-tile-card ha-tile-info")
    until(page, lambda: drawn.count() == tiles_in(view), lambda: f"with {drawn.count()} tiles")
    look_at(page, view["path"])


def use_the_dashboard(page, views, simulator):
    def sent(frame):
        until(page, lambda: frame in simulator.writes(), lambda: f"in {simulator.writes()}")

    page.goto("/my-displays/overview")
    look_at_view(page, views["overview"])
    tile(page, "Reception").click(position={"x": 120, "y": 25})
    look_at_view(page, views["display-reception"])
    source = tile(page, "Source")
    source.locator("ha-control-select-menu").click()
    source.get_by_text("DP1", exact=True).click()
    sent("001MINWDP10")
    tile(page, "Up").click()
    sent("001RMTW-UP0")
    simulator.do("force 1 MUT ERROR")
    tile(page, "Mute").locator("ha-control-switch").click()
    page.get_by_text("lobby/001, mute").wait_for()
    look_at(page, "failure")
    tile(page, "Power").locator("ha-control-switch").click()
    sent("001PWRWOFF0")

    page.goto("/my-displays/group-wall")
    look_at_view(page, views["group-wall"])
    boxes = [tile(page, f"Wall tile {number}").bounding_box() for number in range(2, 6)]
    assert boxes[0]["y"] == boxes[1]["y"] < boxes[2]["y"] == boxes[3]["y"]
    assert boxes[0]["x"] == boxes[2]["x"] < boxes[1]["x"] == boxes[3]["x"]
    tile(page, "Wall tile 5").locator("ha-tile-icon").click()
    sent("005PWRWOFF0")
    tile(page, "Wall tile 2").click(position={"x": 10, "y": 10})
    look_at_view(page, views["display-wall_tile_2"])


def test_the_pages_that_a_person_meets(lab, hass, browser):
    lab.broker()
    client, simulator = lab.client(), run_the_example(lab)
    dashboard = yaml.safe_load((EXAMPLES / "dashboard.yaml").read_text())
    add_dashboard(hass, dashboard)
    shutil.copy(EXAMPLES / "media_player.yaml", hass.folder / "packages")
    hass.start("recorder", "frontend", "history", "logbook")
    client.set("group/wall", power="ON")
    hass.wait_for_all(client, "lobby", "group_wall", *(f"lobby_00{n}" for n in range(1, 6)))
    hass.wait("group_wall", phase="on", volume="30")
    page = log_in(browser, hass)

    page.goto(f"/config/devices/device/{hass.ask('devices')['sicp2mqtt_lobby_001']['id']}")
    for text in ("Set ID 1 on chain lobby", "Lobby chain", "Identify", "Command failed"):
        page.get_by_text(text).first.wait_for()
    look_at(page, "device")

    page.goto("/home/areas-lobby")
    page.get_by_text("Wall tile 5").first.wait_for()
    tiles = page.locator("hui-tile-card")
    until(page, lambda: tiles.count() >= 5 * 4)
    look_at(page, "area")
    assert tiles.count() <= 5 * 8 and page.get_by_text("Key menu").count() == 0

    use_the_dashboard(page, {view["path"]: view for view in dashboard["views"]}, simulator)
    page.context.close()
