"""The whole way, with no shell and no YAML."""

import re

import yaml

from harness.api import Api
from harness.browser import expect, until
from harness.looks import look_at
from harness.page_steps import (
    add_chain,
    button,
    card,
    enter_broker,
    go_to,
    name_display,
    place,
    tile,
)

# As they hang, which is not the order of the cable.
HUNG = {
    3: ("Top left", 1, 1),
    1: ("Top right", 1, 2),
    4: ("Foot left", 2, 1),
    2: ("Foot right", 2, 2),
}


def colours(page):
    """Those on the screen that are no grey."""
    used = page.locator("main *").evaluate_all(
        """(all) => all.map((each) => getComputedStyle(each))
            .flatMap((style) => [style.color, style.backgroundColor, style.accentColor])"""
    )
    channels = {tuple(map(int, re.findall(r"\d+", colour)[:3])) for colour in used}
    return {rgb for rgb in channels if rgb and max(rgb) - min(rgb) > 30}


def shows_itself(simulator, number):
    """By its backlight, or by its menu while that has not been read."""
    return any(w.startswith((f"{number:03}DIMW", f"{number:03}RMTW")) for w in simulator.writes())


def test_from_no_file_to_a_named_wall_in_home_assistant_and_through_a_restart(lab, visit):
    lab.broker()
    client = lab.client()
    simulator = lab.simulator("1-4=dk-ts", "--listen", "127.0.0.1:0")
    api, file = Api(), lab.path("bridge", ".yaml")
    bridge = lab.run("--config", file, "--web", api.listen)
    api.wait_until_up()

    page = visit(api)
    expect(page.get_by_role("heading", name="Welcome")).to_be_visible()
    look_at(page, "welcome")
    add_chain(page, simulator.port, "Main lobby")
    expect(page.get_by_role("progressbar")).to_be_visible()

    for number, (name, _, _) in sorted(HUNG.items()):
        button(page, f"Identify ID {number}").click()
        until(page, lambda: shows_itself(simulator, number))  # noqa: B023
        name_display(page, number, name)

    enter_broker(page, lab.url)
    expect(card(page, "MQTT broker")).to_contain_text("Broker connected")
    look_at(page, "setup")

    page.get_by_role("link", name="Build a video wall").click()
    page.get_by_role("button", name="Top right").click()
    for number, (name, row, column) in sorted(HUNG.items()):
        expect(page.get_by_text(f"to put {name} there")).to_be_visible()
        if number == 3:
            look_at(page, "wall-builder")
        place(page, row, column).click()
    page.get_by_label("Horizontal bezel").fill("12")
    page.get_by_label("Vertical bezel").fill("14")
    button(page, "Save and apply").click()
    expect(page.get_by_text("every display has taken its place")).to_be_visible()
    for name, row, column in HUNG.values():
        expect(place(page, row, column)).to_contain_text(f"{name}Done")
    look_at(page, "wall-applied")

    for position, number in enumerate(HUNG, start=1):
        held = {
            name: simulator.do(f"get {number} {name}")
            for name in ("video_wall", "wall_position", "wall_columns", "wall_edge_vertical")
        }
        assert list(held.values()) == ["ON", str(position), "2", "14"], held

    def discovered():
        topics = [topic for topic in list(client.by_topic) if topic.startswith("homeassistant/")]
        return {client.discovery(topic.split("/")[2])["device"]["name"] for topic in topics}

    names = {"Video wall"} | {name for name, _, _ in HUNG.values()}
    until(page, lambda: names <= discovered(), discovered)
    assert yaml.safe_load(file.read_text())["groups"][0]["displays"] == [
        f"main-lobby/{number:03}" for number in HUNG
    ]

    go_to(page, "Displays")
    wall = card(page, "Video wall").get_by_role("listitem").get_by_role("link")
    expect(wall).to_have_text([name for name, _, _ in HUNG.values()])

    assert colours(page)
    visit.allow_outage()
    bridge.stop()
    expect(page.get_by_role("alert")).to_contain_text("The bridge does not answer")
    assert not colours(page)
    look_at(page, "bridge-gone")
    simulator.do("set 3 source DP1")
    lab.run("--config", file, "--web", api.listen)
    expect(page.get_by_role("alert")).to_be_empty()
    expect(tile(page, "main-lobby/003")).to_contain_text("DP1")
    expect(wall).to_have_text([name for name, _, _ in HUNG.values()])
    expect(page.get_by_text("Broker connected")).to_be_visible()
