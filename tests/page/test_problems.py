"""The bridge's problems on the page, mending a wall, and walls that share displays."""

import re

import yaml

from harness.api import serve
from harness.browser import expect, until
from harness.lab import QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import (
    add_chain,
    button,
    card,
    control,
    dialog,
    display_row,
    go_to,
    place,
    tile,
)

POLLS = QUICK_POLLS | {"slow": "1s"}
SET_PROBLEMS = """async (list) => {
    const topics = await import(new URL("core/topics.js", document.querySelector("script").src));
    topics.setTopic("bridge/problems", list);
}"""


def wall(title, *displays):
    layout = {"columns": len(displays), "rows": 1}
    return {"name": title.lower(), "title": title, "displays": list(displays), "wall": layout}


def switch_on(api, *walls):
    for name in walls:
        assert api.post(f"group/{name}/set", '{"video_wall": "ON"}').json["status"] == "ok"


def listed(api):
    return api.get("bridge/problems").json["problems"]


def test_a_group_counts_its_members_and_is_not_green_while_one_has_a_problem(lab, visit):
    simulator = lab.simulator("1-3=dk-ts,4=sirius")
    groups = [wall("Foyer", 1, 2), {"name": "shops", "displays": [2, 3]}]
    api = serve(lab, simulator.chain(poll=POLLS), groups=groups)
    page = visit(api)
    shops = card(page, "shops")
    expect(shops).to_contain_text("2 displays · 2 on · no problems")
    expect(shops.locator(".badge.on")).to_have_text("On")

    simulator.do("set 2 temperature 84")
    simulator.do("set 3 power OFF")
    page.get_by_label("Select Lobby display 4").check()
    button(page, "Switch on: selection").click()
    expect(tile(page, "lobby/004").locator(".badge")).to_have_text("On, as last set")
    expect(tile(page, "lobby/001").locator(".badge")).to_have_text("On")
    button(page, "Clear").click()
    expect(shops).to_contain_text("2 displays · 1 on · 1 with a problem")
    expect(card(page, "Foyer")).to_contain_text("2 displays · 2 on · 1 with a problem")
    for group in (shops, card(page, "Foyer")):
        expect(group.locator(".heading .badge.bad")).to_have_text("On, with a problem")
        expect(group.locator(".heading .badge.on")).to_have_count(0)
    look_at(page, "group-cards")

    shops.get_by_role("link").click()
    expect(page.get_by_text("2 displays · 1 on · 1 with a problem")).to_be_visible()
    expect(page.locator(".badge")).to_have_text(["On, with a problem"] * 2 + ["Off"])
    [problem] = listed(api)
    expect(page.locator(".notice")).to_contain_text(problem["text"][1:])
    expect(page.locator(".notice time")).to_have_attribute("datetime", problem["since"])
    expect(page.locator(".notice time")).to_have_text(re.compile(r"Since .*\d:\d\d"))
    simulator.do("set 2 temperature 40")
    expect(page.locator(".heading .badge.on")).to_have_text("On")
    expect(page.locator(".notice")).to_have_count(0)


def test_a_dead_port_is_one_problem(lab, visit):
    displays = [{"id": "1-3", "model": "dk-ts"}]
    chain = {"name": "lobby", "port": str(lab.path("adapter")), "displays": displays}
    page = visit(serve(lab, chain, groups=[wall("Foyer", 1, 2)]))
    expect(page.get_by_text("3 displays · 0 on · 1 problem")).to_be_visible()
    expect(page.locator(".tile.bad", has_text="Port down")).to_have_count(3)
    expect(card(page, "Foyer")).to_contain_text("2 with a problem")
    expect(card(page, "Foyer").get_by_text("No such file")).to_have_count(1)
    expect(card(page, "lobby").locator("time")).to_have_count(1)
    page.goto("#/lobby/003")
    expect(page.locator(".notice")).to_contain_text(re.compile("Port down.*No such file.*Since"))


def test_a_display_beyond_the_list_shows_its_kind(lab, visit):
    simulators = [lab.simulator("1-70=dk-ts") for _ in range(3)]
    chains = []
    for name, simulator in zip("abc", simulators, strict=True):
        simulator.do("unplug 1-70")
        chains.append(simulator.chain(name=name, reply_timeout="20ms"))
    page = visit(serve(lab, *chains))
    expect(page.get_by_text("210 displays · 0 on · 210 problems")).to_be_visible(timeout=60_000)
    expect(page.locator(".tile.bad strong")).to_have_text(["No answer"] * 210)
    expect(page.locator(".tile time")).to_have_count(200)


def test_a_models_own_property_is_no_kind_and_a_new_kind_shows_its_word(lab, visit):
    own = {"problem": {"type": "choice", "write": "IVF", "options": {"no_signal": "R44"}}}
    models = [{"name": "own", "extends": "dk-ts", "properties": own}]
    simulator = lab.simulator("1=own", "--config", lab.config({"port": "/dev/null"}, models=models))
    api = serve(lab, simulator.chain(poll=POLLS), models=models)
    api.wait_online("lobby/001")
    assert api.post("lobby/001/set/problem", "no_signal").json["status"] == "ok"
    page = visit(api)
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")
    expect(page.locator(".problem")).to_have_count(0)
    simulator.do("set 1 temperature 84")
    expect(tile(page, "lobby/001").locator("strong")).to_have_text("Overheating")

    # No bridge has these kinds yet, so the test puts them into the page's copy of the topic.
    future = [
        listed(api)[0] | {"path": path, "kind": "fan_stuck"} for path in ("bridge", "lobby/001")
    ]
    page.evaluate(
        SET_PROBLEMS,
        {"count": 2, "problems": future},
    )
    expect(page.locator(".problem strong")).to_have_text(["Fan stuck"] * 2)


def test_a_failed_database_and_an_unset_clock_are_told_also_before_the_first_chain(lab, visit):
    file = lab.folder / ("Störage_" * 12) / "site.db"
    api = serve(lab, storage={"file": str(file)})
    page = visit(api)
    expect(page.locator(".problem strong")).to_have_text("Database problem")
    expect(page.locator(".problem")).to_contain_text(f"{file} does not exist")
    look_at(page, "storage-failed-welcome")

    add_chain(page, lab.simulator("1=dk-ts").port, "Lobby")
    go_to(page, "Displays")
    expect(page.get_by_text("1 display · 1 on · 1 problem")).to_be_visible()
    # The bridge would take a minute to report its clock, so the test adds that to the page's copy.
    text = (
        "the bridge's clock is not set, so events and hours wait for their dates; set the clock, "
        "or let the machine reach a time server"
    )
    clock = {"path": "bridge", "kind": "clock_unset", "since": "1970-01-01T00:00:09Z", "text": text}
    page.evaluate(SET_PROBLEMS, {"count": 2, "problems": [*listed(api), clock]})
    expect(page.locator(".problem strong")).to_have_text(["Database problem", "Clock not set"])
    expect(page.locator(".problem time")).to_have_count(1)
    look_at(page, "storage-failed")


def test_a_wrong_tile_is_mended_with_one_button(lab, visit):
    simulator = lab.simulator("1-4=dk-ts,5-6=ctouch")
    groups = [wall("Foyer", 1, 2), wall("Bar", 3, 4), wall("Shop", 5, 6)]
    api = serve(lab, simulator.chain(poll=POLLS), groups=groups)
    api.wait_online(*(f"lobby/00{number}" for number in range(1, 7)))
    switch_on(api, "foyer", "bar", "shop")
    simulator.do("set 2 wall_position 1")
    simulator.do("set 4 video_wall OFF")
    assert (
        api.request("PATCH", "bridge/config", '[{"op": "remove", "group": "shop"}]').status == 200
    )
    page = visit(api)
    foyer = card(page, "Foyer")
    expect(page.get_by_text("4 problems")).to_be_visible()
    expect(foyer).to_contain_text("Lobby display 2: Wrong tile")
    look_at(page, "wrong-tile")

    simulator.do("force 5 HSC ERROR")
    button(page, "Show the whole picture: Lobby display 5").click()
    expect(tile(page, "lobby/005").locator(".note.bad")).to_contain_text("answered ERROR")
    button(page, "Show the whole picture: Lobby display 6").click()
    expect(tile(page, "lobby/006").get_by_role("status")).to_contain_text("whole picture again")
    assert simulator.do("get 6 wall_columns") == "1"
    button(foyer, "Mend the wall: Foyer").click()
    expect(foyer.locator(".problem")).to_have_count(0)
    expect(foyer).to_contain_text("Every display of Foyer has taken its place.")
    assert simulator.do("get 2 wall_position") == "2"
    look_at(page, "mended")

    go_to(page, "Set-up")
    expect(display_row(page, 5).locator(".mend")).to_have_text("Show the whole picture")
    expect(display_row(page, 4).locator(".mend")).to_have_text("Mend the wall")
    look_at(page, "wrong-tile-in-setup")
    page.goto("#/lobby/004")
    button(page, "Mend the wall: Bar").click()
    expect(page.get_by_text("Every display of Bar has taken its place.")).to_be_visible()
    expect(page.locator(".problem")).to_have_count(0)
    assert simulator.do("get 4 video_wall") == "ON"
    simulator.do("set 4 temperature 84")
    expect(page.locator(".problem")).to_contain_text("Overheating")
    expect(page.get_by_text("has taken its place")).to_have_count(0)


def test_the_page_asks_before_a_wall_takes_displays_from_another(lab, visit):
    simulator = lab.simulator("1-3=dk-ts")
    groups = [wall("Foyer", 1, 2), wall("Bar", 2, 3), wall("All", 3, 2, 1)]
    api = serve(lab, simulator.chain(poll=POLLS), groups=groups)
    api.wait_online("lobby/001", "lobby/002", "lobby/003")
    switch_on(api, "foyer")
    writes, saved = simulator.writes(), api.file.read_text()

    def answer(question, label):
        expect(dialog(page).get_by_role("heading")).to_have_text(question)
        button(dialog(page), label).click()
        expect(dialog(page)).to_have_count(0)

    page = visit(api, "#/setup/wall/bar")
    page.get_by_label("Vertical bezel").fill("5")
    button(page, "Save and apply").click()
    expect(dialog(page)).to_contain_text("Foyer is in use. It would lose Lobby display 2,")
    look_at(page, "wall-question")
    answer("Take displays from Foyer?", "Cancel")
    page.goto("#/group/bar")
    on = button(control(page, "Video wall"), "On")
    on.click()
    answer("Take displays from Foyer?", "Cancel")
    assert (simulator.writes(), api.file.read_text()) == (writes, saved)
    on.click()
    answer("Take displays from Foyer?", "Take the displays")
    expect(on).to_have_attribute("aria-pressed", "true")

    page.goto("#/")
    expect(card(page, "Foyer")).to_contain_text("2 displays · 2 on · 1 with a problem")
    button(page, "Problems only").click()
    expect(card(page, "Bar")).to_have_count(0)
    expect(card(page, "Foyer")).to_contain_text("The wall Bar has taken")
    page.goto("#/group/foyer")
    look_at(page, "wall-partly-taken")
    button(page, "Mend the wall: Foyer").click()
    answer("Take displays from Bar?", "Take the displays")
    expect(page.get_by_text("Every display of Foyer has taken its place.")).to_be_visible()

    # A wall that takes all of another's displays leaves nothing broken.
    page.goto("#/group/all")
    expect(page.get_by_role("heading", name="All", exact=True)).to_be_visible()
    on.click()
    expect(on).to_have_attribute("aria-pressed", "true")


def test_leaving_a_wall_gives_the_whole_picture_unless_another_wall_is_shown(lab, visit):
    simulator = lab.simulator("1-3=ctouch")
    groups = [wall("Foyer", 1, 2, 3), wall("Spare", 3, 1)]
    api = serve(lab, simulator.chain(), groups=groups)
    api.wait_online("lobby/001", "lobby/002", "lobby/003")
    switch_on(api, "foyer")

    def columns():
        return [simulator.do(f"get {number} wall_columns") for number in (1, 2, 3)]

    page = visit(api, "#/setup/wall/foyer")
    page.get_by_label("Columns").select_option("2")
    button(page, "Save and apply").click()
    expect(page.get_by_text("every display has taken its place")).to_be_visible()
    expect(place(page, 1, 2)).to_contain_text("2Done")
    assert columns() == ["2", "2", "1"]

    page.goto("#/setup")
    button(page, "Remove Spare").click()
    button(dialog(page), "Remove").click()
    until(page, lambda: len(yaml.safe_load(api.file.read_text())["groups"]) == 1)
    assert columns() == ["2", "2", "1"]
