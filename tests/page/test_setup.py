"""Set-up and the wall builder, where things go less smoothly than in the journey."""

import re
import socket

import pytest
import yaml

from harness.api import Api, serve
from harness.browser import expect, until
from harness.looks import look_at
from harness.page_steps import (
    add_chain,
    button,
    card,
    dialog,
    display_row,
    enter_broker,
    go_to,
    name_box,
    name_display,
    place,
    tile,
)
from harness.process import BINARY, free_port
from harness.usb import USB_ADAPTER, adapter, on_machine


def stored(api):
    return yaml.safe_load(api.file.read_text())


def scanned_chain(simulator):
    """A chain that lists no displays, so the bridge scans it."""
    chain = simulator.chain(reply_timeout="100ms")
    del chain["displays"]
    return chain


def remove(page, name):
    button(page, name).click()
    button(dialog(page), "Remove").click()


def test_an_adapter_is_picked_from_the_list(lab, visit):
    api, machine, file = Api(), lab.path("adapter", ".umockdev"), lab.path("bridge", ".yaml")
    machine.write_text(USB_ADAPTER)
    command = ["umockdev-run", "-d", machine, "--", BINARY, "run", "--web", api.listen]
    lab.start(
        "bridge", *command, "--config", file, env={"ASAN_OPTIONS": "verify_asan_link_order=0"}
    )
    api.wait_until_up()
    page = visit(api)
    page.get_by_role("button", name="FTDI FT232R USB UART").click()
    page.get_by_label("Name of this chain").fill("Hall")
    button(page, "Scan for displays").click()
    expect(card(page, "Hall")).to_contain_text("/dev/ttyUSB0")
    page.get_by_text("Add another chain").click()
    expect(page.get_by_text("No free serial port was found")).to_be_visible()


def test_adapters_that_look_the_same_are_offered_by_their_sockets(lab, visit):
    api, file = Api(), lab.path("bridge", ".yaml")
    names = [
        f"by-path/platform-fd500000.pcie-pci-0000:01:00.0-usb-0:1.{n}:1.0-port0" for n in (1, 2)
    ]
    machine = on_machine(lab, *(adapter(n, links=[name]) for n, name in enumerate(names)))
    lab.start("bridge", *machine, BINARY, "run", "--web", api.listen, "--config", file)
    api.wait_until_up()
    page = visit(api)
    second = page.get_by_role("button", name=names[1])
    expect(second).to_contain_text("has no serial number")
    second.click()
    expect(page.get_by_label("Port or serial server")).to_have_value(f"/dev/serial/{names[1]}")
    look_at(page, "adapters")


def test_a_wrong_port_is_refused_and_a_silent_one_shows_the_cables(lab, visit):
    simulator = lab.simulator("1=dk-ts", "--listen", "127.0.0.1:0")
    simulator.do("unplug 1")
    api = serve(lab)
    page = visit(api)
    visit.allow(403)
    page.get_by_label("Port or serial server").fill(str(api.file))
    page.get_by_label("Name of this chain").fill("Hall")
    button(page, "Scan for displays").click()
    expect(page.get_by_role("status")).to_contain_text("serial")
    expect(page.get_by_label("Name of this chain")).to_have_value("Hall")

    add_chain(page, f"127.0.0.1:{free_port()}", "Hall")
    expect(card(page, "Hall")).to_contain_text("The port is down")
    button(page, "Change…").click()
    dialog(page).get_by_label("Port or serial server").fill(simulator.port)
    dialog(page).get_by_label("Name of this chain").fill("Great hall")
    button(dialog(page), "Save").click()
    expect(page.get_by_role("row", name="Crossed")).to_have_text("PACrossed (null modem)325")
    look_at(page, "cables")

    simulator.do("plug 1")
    button(page, "Scan again").click()
    expect(display_row(page, 1)).to_contain_text("On")
    expect(page.get_by_text("No display answers.")).to_have_count(0)
    assert api.get("Hall/001/status").text == "online"


def test_a_pa_is_confirmed_and_naming_one_display_keeps_the_others(lab, visit):
    simulator = lab.simulator("1=poe,2=dk-ts")
    api = serve(lab, scanned_chain(simulator))
    page = visit(api, "#/setup")
    expect(display_row(page, 1)).to_contain_text("The three PA models answer alike")
    expect(display_row(page, 2)).to_contain_text("dk-ts, as identified")
    page.get_by_label("Model of ID 1").select_option("poe")
    expect(display_row(page, 1)).not_to_contain_text("The three PA models answer alike")
    assert api.get("lobby/001/info").json["model"] == "poe"

    name_box(page, 1).fill("Left")
    name_box(page, 2).fill("Right")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Model of ID 2")).to_be_focused()
    names = [{"id": 1, "model": "poe", "name": "Left"}, {"id": 2, "name": "Right"}]
    until(page, lambda: stored(api)["chains"][0]["displays"] == names, lambda: stored(api))


@pytest.mark.real_pace
def test_a_display_that_is_found_while_a_name_is_on_its_way_is_not_lost(lab, visit):
    simulator = lab.simulator("1=dk-ts,30=dk-ts")
    page, held = visit(serve(lab), "#/setup"), []
    # The scan starts only now, and at 9600 baud takes some seconds to reach the second display.
    add_chain(page, simulator.port, "Lobby")
    page.route("**/bridge/config", lambda route: held.append(route), times=1)
    name_box(page, 1).fill("Left")
    page.keyboard.press("Enter")
    until(page, lambda: held)
    expect(display_row(page, 30)).to_be_visible()
    held[0].continue_()
    expect(display_row(page, 1)).to_contain_text("Saved.")
    expect(display_row(page, 30)).to_be_visible()


def test_two_displays_with_one_id_are_named_as_the_cause(lab, visit):
    simulator = lab.simulator("1=dk-ts,1=pa,2=dk-ts")
    page = visit(serve(lab, scanned_chain(simulator)), "#/setup")
    expect(card(page, "lobby")).to_contain_text("Two displays seem to share Set ID 1;")


def test_a_broker_that_refuses_says_why_and_its_password_stays_hidden(lab, visit):
    api = serve(lab)
    page = visit(api, "#/setup")
    broker = card(page, "MQTT broker")
    visit.allow(400, 403)
    enter_broker(page, "http://127.0.0.1")
    expect(broker.locator(".note")).to_contain_text("mqtt://")
    enter_broker(page, lab.url, "displays", "hunter2")
    expect(broker).to_contain_text("Broker not connected")
    expect(page.get_by_label("Password")).to_have_value("********")

    page.get_by_label("User name").fill("screens")
    button(page, "Connect").click()
    until(page, lambda: stored(api)["mqtt"]["username"] == "screens")
    assert stored(api)["mqtt"]["password"] == "hunter2"
    expect(button(page, "Connect")).to_have_attribute("aria-busy", "false")
    page.get_by_label("Broker's address").fill(f"127.0.0.1:{free_port()}")
    button(page, "Connect").click()
    expect(broker.locator(".note")).to_contain_text("password")

    button(page, "Remove this broker").click()
    expect(broker).to_contain_text("No broker")
    assert "hunter2" not in api.file.read_text()


def test_a_broker_that_has_not_answered_yet_is_no_fault(lab, visit):
    page = visit(serve(lab), "#/setup")
    broker = card(page, "MQTT broker")
    with socket.create_server(("127.0.0.1", lab.broker_port)):  # which never accepts
        enter_broker(page, lab.url)
        expect(broker).to_contain_text("Connecting to the broker")
        expect(broker.locator(".notice")).to_have_count(0)
    expect(broker).to_contain_text("No connection to a broker.")


def test_removing_forgets_and_updates_the_groups(lab, visit):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1-3=dk-ts")
    wall = {"name": "wall", "displays": [1, 2], "wall": {"columns": 2, "rows": 1}}
    api = serve(lab, simulator.chain(), groups=[wall], broker=True)
    client.wait_online("lobby/001", "lobby/002", "lobby/003", "group/wall")
    page = visit(api, "#/setup")

    button(page, "Remove ID 2").click()
    expect(dialog(page)).to_contain_text("A wall with a gap becomes a plain group")
    button(dialog(page), "Remove").click()
    expect(display_row(page, 2)).to_have_count(0)
    client.wait("lobby/002/info", "")
    assert stored(api)["groups"] == [{"name": "wall", "displays": ["lobby/001"]}]

    remove(page, "Remove chain")
    expect(card(page, "Which port are the displays on?")).to_be_visible()
    for topic in ("lobby/001/info", "lobby/003/state", "group/wall/info", "lobby/status"):
        client.wait(topic, "")
    expect(page.locator(".note.bad:not(:empty)")).to_have_count(0)


def test_a_display_that_a_scan_found_can_be_removed(lab, visit):
    simulator = lab.simulator("1-2=dk-ts")
    api = serve(lab, scanned_chain(simulator))
    page = visit(api, "#/setup")
    expect(display_row(page, 2)).to_contain_text("dk-ts, as identified")
    remove(page, "Remove ID 1")
    expect(display_row(page, 1)).to_have_count(0)
    expect(display_row(page, 2)).to_contain_text("On")
    assert api.get("lobby/001/info").status == 404
    button(page, "Remove ID 2").click()
    expect(card(page, "lobby")).to_contain_text("A scan would find it again")
    assert len(stored(api)["chains"][0]["displays"]) == 1


def test_displays_that_a_later_scan_finds_are_marked_until_they_are_saved(lab, visit):
    simulator = lab.simulator("1-3=dk-ts")
    api = serve(lab, simulator.chain(displays=[1]))
    page = visit(api, "#/setup")
    button(page, "Scan again").click()
    expect(display_row(page, 3)).to_contain_text("Set-up hint: Not saved yet")
    go_to(page, "Displays")
    expect(tile(page, "lobby/003")).to_contain_text("Set-up hint: Not saved yet")
    expect(page.get_by_text("3 displays · 3 on · no problems")).to_be_visible()
    look_at(page, "setup-hint")
    button(page, "Problems only").click()
    expect(page.get_by_text("No display has a problem.")).to_be_visible()
    go_to(page, "Set-up")
    name_display(page, 2, "Bar")
    expect(page.get_by_text("Not saved yet")).to_have_count(0)
    assert len(stored(api)["chains"][0]["displays"]) == 3


def test_only_a_lone_display_gets_a_new_set_id(lab, visit):
    simulator = lab.simulator("1-2=dk-ts")
    page = visit(serve(lab, simulator.chain(reply_timeout="100ms")), "#/setup")
    visit.allow(400, 409)
    button(page, "Set ID…").click()
    form = page.get_by_role("dialog").first

    def set_id(answer):
        form.get_by_label("New Set ID").fill("7")
        button(form, "Set the ID").click()
        button(page, answer).click()

    set_id("Set it")
    expect(form.get_by_role("status")).to_contain_text("More than one display answers")
    simulator.do("unplug 2")
    set_id("Cancel")
    button(form, "Read its ID").click()
    expect(form).to_contain_text("The display has Set ID 1.")
    assert not simulator.writes()
    look_at(page, "set-id")
    set_id("Set it")
    expect(form).to_contain_text("The display has Set ID 7.")
    button(form, "Close").click()
    expect(display_row(page, 7)).to_contain_text("On")


def test_a_wall_is_rearranged_and_shows_which_tile_failed(lab, visit):
    simulator = lab.simulator("1-3=dk-ts,4=pa")
    wall = {"name": "wall", "displays": [1, 2], "wall": {"columns": 2, "rows": 1}}
    api = serve(lab, simulator.chain(), groups=[wall])
    page = visit(api, "#/setup/wall/wall")
    visit.allow(400)
    page.get_by_label("Columns").select_option("3")
    expect(page.get_by_role("button", name="lobby, ID")).to_have_text([re.compile("ID 3$")])
    button(page, "Save and apply").click()
    expect(page.get_by_text("Give every place a display first")).to_be_visible()

    for column in (1, 3, 1):
        place(page, 1, column).click()
    expect(page.get_by_text("All are placed")).to_be_visible()
    page.get_by_label("Vertical bezel").fill("71")
    button(page, "Save and apply").click()
    expect(card(page, "Name and bezels").get_by_role("status")).to_contain_text("70")
    expect(page.get_by_text(re.compile(r"edit \d|\.yaml:", re.IGNORECASE))).to_have_count(0)

    page.get_by_label("Vertical bezel").fill("")
    simulator.do("force 2 SDS ERROR")
    button(page, "Save and apply").click()
    for column, result in [(1, "3Done"), (2, "2Refused"), (3, "1Done")]:
        expect(place(page, 1, column)).to_contain_text(result)
    assert stored(api)["groups"][0]["displays"] == ["lobby/003", "lobby/002", "lobby/001"]
    look_at(page, "wall-failed")


def test_displays_that_leave_a_wall_show_the_whole_picture_again(lab, visit):
    simulator = lab.simulator("1-4=dk-ts")
    wall = {"name": "wall", "displays": [1, 2, 3, 4], "wall": {"columns": 4, "rows": 1}}
    api = serve(lab, simulator.chain(), groups=[wall])
    page = visit(api, "#/setup/wall/wall")
    status = card(page, "Name and bezels").get_by_role("status")
    button(page, "Save and apply").click()
    expect(status).to_contain_text("every display has taken its place")
    simulator.do("force 4 VDW ERROR")
    page.get_by_label("Columns").select_option("2")
    button(page, "Save and apply").click()
    expect(status).to_have_text(re.compile(r"saved, but [^,]*4 left it and may still show a tile"))
    shown = [simulator.do(f"get {n} video_wall") for n in (1, 2, 3, 4)]
    assert shown == ["ON", "ON", "OFF", "ON"]
    expect(place(page, 1, 2)).to_contain_text("2Done")
    look_at(page, "wall-left")


def test_a_second_wall_leaves_the_first_alone_and_is_taken_down_again(lab, visit):
    simulator = lab.simulator("1-4=dk-ts")
    first = {"name": "w", "title": "Foyer", "displays": [1, 2], "wall": {"columns": 2, "rows": 1}}
    api = serve(lab, simulator.chain(), groups=[first])
    page = visit(api, "#/setup/wall")
    page.get_by_label("Rows").select_option("1")
    expect(page.get_by_role("button", name="in Foyer")).to_have_count(2)
    for column in (1, 1, 2):  # the first tap selects a display
        place(page, 1, column).click()
    page.get_by_label("Name of the wall").fill("Foyer")
    button(page, "Save and apply").click()
    expect(place(page, 1, 2)).to_contain_text("4Done")
    assert [simulator.do(f"get {n} video_wall") for n in (2, 3)] == ["OFF", "ON"]

    page.goto("#/setup")
    button(page, "Remove Foyer").last.click()
    button(dialog(page), "Remove").click()
    until(page, lambda: stored(api)["groups"] == [first])
    assert simulator.do("get 3 video_wall") == "OFF"
    expect(page.get_by_role("heading", name="Video walls and groups")).to_be_focused()


def test_without_a_writable_file_the_controls_work_and_the_page_says_what_to_do(lab, visit):
    api, simulator = Api(), lab.simulator("1=dk-ts")
    lab.run("--web", api.listen, "--port", simulator.port, "--ids", "1")
    api.wait_online("main/001")
    page = visit(api, "#/setup")
    advice = api.get("bridge/config/info").json["advice"]
    expect(page.get_by_text("Changes cannot be saved").locator("..")).to_contain_text(advice[1:])
    expect(name_box(page, 1)).to_be_disabled()
    expect(button(page, "Remove chain")).to_be_hidden()
    expect(button(page, "Connect")).to_be_disabled()
    look_at(page, "read-only")
    button(page, "Identify ID 1").click()
    until(page, simulator.writes)
    page.goto("#/settings")
    expect(button(page, "Save")).to_be_disabled()


def test_a_port_from_a_variable_stays_and_its_displays_can_be_named(lab, visit):
    api, simulator = Api(), lab.simulator("1-2=dk-ts")
    api.file = lab.path("bridge", ".yaml")
    variables = {"SICP2MQTT_PORT": simulator.port, "SICP2MQTT_MQTT_URL": lab.url}
    lab.run("--web", api.listen, "--config", api.file, env=variables)
    api.wait_online("main/002")
    page = visit(api, "#/setup")
    name_display(page, 2, "Bar")
    assert api.get("main/002/info").json["name"] == "Bar"
    assert api.get("main/001/status").text == "online"
    expect(page.get_by_label("Broker's address")).to_be_disabled()
    expect(button(page, "Connect")).to_be_enabled()
    expect(card(page, "MQTT broker")).to_contain_text("SICP2MQTT_MQTT_URL")
