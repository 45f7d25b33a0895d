"""The overview: tiles, walls, filters and the selection."""

import re

import yaml

from harness.api import serve
from harness.browser import expect, until
from harness.lab import QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import button, card, dialog, tile
from harness.process import TIMEOUT

NAMES = ["Top left", "Top right", "Foot left", "Foot right", "Reception", "Café", "Lifts", "Shop"]
WALL = {"name": "wall", "title": "Video wall", "displays": [2, 1, 3, 4]}


def lobby(lab, *flags, **settings):
    """A wall and four more, of which the last is not on the cable."""
    simulator = lab.simulator("1-4=dk-ts,5=sirius,6-7=dk-ts", *flags)
    displays = [{"id": at, "name": name} for at, name in enumerate(NAMES, start=1)]
    displays[4] |= {"model": "sirius", "area": "Ground floor"}
    displays[5] |= {"source_names": {"HDMI1": "Menu board"}}
    chain = simulator.chain(title="Main lobby", model="dk-ts", displays=displays, poll=QUICK_POLLS)
    groups = [WALL | {"wall": {"columns": 2, "rows": 2}}]
    return simulator, serve(lab, chain | settings, groups=groups)


def names(page):
    return page.locator(".tile").get_by_role("link")


def test_tiles_follow_the_displays_and_name_their_problems(lab, visit):
    simulator, api = lobby(lab)
    page = visit(api)
    expect(tile(page, "lobby/006")).to_contain_text("Menu board · Signal OK")
    expect(tile(page, "lobby/005")).to_contain_text("Power unknown")
    expect(tile(page, "lobby/008")).to_contain_text(re.compile("No answer .*check its power"))
    expect(page.get_by_text("8 displays · 6 on · 1 problem")).to_be_visible()
    expect(page.get_by_text("Main lobby: port open")).to_be_visible()
    expect(page.get_by_text("No broker")).to_be_visible()

    corner, right, below = (tile(page, f"lobby/00{n}").bounding_box() for n in (2, 1, 3))
    assert corner["y"] == right["y"] < below["y"] and corner["x"] == below["x"] < right["x"]

    simulator.do("set 3 signal no_signal")
    simulator.do("set 6 temperature 83")
    simulator.do("set 7 power OFF")
    expect(tile(page, "lobby/006")).to_contain_text("Overheating The display is at or near 85 °C")
    expect(page.get_by_text("8 displays · 5 on · 2 problems")).to_be_visible()
    # The bridge gives a lost signal 10 s to come back, and the page does not judge before it.
    expect(tile(page, "lobby/003")).not_to_contain_text("Signal OK")
    expect(card(page, "Video wall")).to_contain_text("4 displays · 4 on · no problems")
    expect(card(page, "Video wall")).to_contain_text(
        re.compile("Foot left: No signal .*check the player"), timeout=(10 + TIMEOUT) * 1000
    )
    expect(page.get_by_text("8 displays · 5 on · 3 problems")).to_be_visible()
    expect(tile(page, "lobby/007")).to_have_text("LiftsOffID 7")
    look_at(page, "overview")

    button(page, "Problems only").click()
    expect(names(page)).to_have_text(["Foot left", "Café", "Shop"])
    expect(button(page, "All off: Main lobby")).to_have_count(0)
    simulator.do("set 3 signal normal")
    expect(names(page)).to_have_text(["Café", "Shop"])
    button(page, "Problems only").click()
    for words, found in [
        ("LEFT foot", ["Foot left"]),
        ("ground", ["Reception"]),
        ("007", ["Lifts"]),
        ("video wall", NAMES[:4]),
    ]:
        page.get_by_label("Search").fill(words)
        expect(names(page)).to_have_text(found)
    page.get_by_label("Search").fill("(")
    expect(page.get_by_text("No display matches.")).to_be_visible()


def test_a_chain_a_group_and_a_selection_switch_together(lab, visit):
    simulator, api = lobby(lab, warm_up="1s", reply_timeout="100ms")
    page = visit(api)
    expect(tile(page, "lobby/008")).to_contain_text("No answer")

    def wait_until_on(*numbers):
        def on():
            return tuple(n for n in range(1, 8) if simulator.do(f"get {n} power") == "ON")

        until(page, lambda: on() == numbers, on)
        expect(page.locator("[aria-busy=true]")).to_have_count(0)

    button(page, "All off: Video wall").click()
    wait_until_on(5, 6, 7)
    button(page, "All off: Main lobby").click()
    wait_until_on()
    assert "000PWRWOFF0" in simulator.writes()

    for name in ("Top left", "Lifts", "Shop"):
        page.get_by_label(f"Select {name}").check()
    button(page, "Switch on: selection").click()
    wait_until_on(1, 7)
    expect(card(page, "Selection")).to_contain_text("1 of 3 failed")
    look_at(page, "selection")

    page.get_by_label("Search").fill("li")
    expect(card(page, "Selection")).to_contain_text("1 selected")
    button(page, "Make a group").click()
    dialog(page).get_by_label("Name").fill("By the stairs")
    page.keyboard.press("Enter")
    expect(dialog(page)).to_have_count(0)
    page.get_by_label("Search").fill("")
    expect(card(page, "By the stairs")).to_contain_text("1 display")
    assert yaml.safe_load(api.file.read_text())["groups"][1]["displays"] == ["lobby/007"]


def test_more_displays_wake_at_once_than_a_browser_has_connections(lab, visit):
    simulator = lab.simulator("1-12=dk-ts", "--warm-up", "10m")
    simulator.do("set 1-12 power OFF")
    page = visit(serve(lab, simulator.chain(warm_up="10m")))
    expect(page.locator(".tile.off")).to_have_count(12)
    page.get_by_role("checkbox").first.check()
    button(page, "Select all").click()
    button(page, "Switch on: selection").click()
    expect(page.locator(".tile.starting")).to_have_count(12)
    expect(button(page, "Switch on: selection")).to_have_attribute("aria-busy", "true")


def test_a_port_and_a_broker_that_are_down_say_why_and_come_back(lab, visit):
    link = lab.path("adapter")
    chain = {"name": "lobby", "port": str(link), "displays": [{"id": 1, "model": "dk-ts"}]}
    page = visit(serve(lab, chain, broker=True))
    expect(card(page, "lobby")).to_contain_text(re.compile("The port is down.*No such file"))
    expect(tile(page, "lobby/001")).to_contain_text("Port down")
    expect(page.get_by_text("Broker not connected")).to_be_visible()
    expect(page.get_by_text("No connection to a broker.").locator("..")).to_contain_text(lab.url)
    look_at(page, "port-down")

    lab.broker()
    lab.simulator("1=dk-ts", "--link", link)
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")
    expect(page.get_by_text("Broker connected")).to_be_visible()
    expect(page.locator(".notice")).to_have_count(0)


def test_the_largest_wall_fits_a_phone(lab, visit):
    simulator = lab.simulator("1-100=dk-ts")
    wall = {"name": "wall", "displays": ["1-100"], "wall": {"columns": 10, "rows": 10}}
    page = visit(serve(lab, simulator.chain(), groups=[wall]), size="narrow")
    expect(page.locator(".tile.on")).to_have_count(100)
    look_at(page, "largest-wall")
    tile(page, "lobby/057").tap()
    expect(page.get_by_text("lobby, ID 57")).to_be_visible()
    page.go_back()
    expect(tile(page, "lobby/057").get_by_role("link")).to_be_focused()


def test_a_dead_port_without_any_display_is_a_problem_too(lab, visit):
    hall = {"name": "hall", "port": str(lab.path("adapter"))}
    page = visit(serve(lab, lab.simulator("1=dk-ts").chain(), hall))
    expect(
        page.get_by_text("1 display · 1 on · 1 problem · 1 chain without displays")
    ).to_be_visible()
    button(page, "Problems only").click()
    expect(card(page, "lobby")).to_have_count(0)
    expect(card(page, "hall")).to_contain_text("The port is down")
