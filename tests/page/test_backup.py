"""Backing settings up, restoring them, and copying them."""

import json
import re

from harness.api import serve
from harness.browser import expect
from harness.lab import QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import button, card, dialog
from harness.process import ROOT

PINNED = ROOT / "tests/data/settings-backup-2.json"


def back_up(page):
    with page.expect_download() as download:
        button(page, "Back up").click()
    return download.value.path().read_text()


def restore(page, text):
    with page.expect_file_chooser() as chooser:
        button(page, "Restore…").click()
    file = {"name": "old.json", "mimeType": "application/json", "buffer": text.encode()}
    chooser.value.set_files(file)


def apply(page, displays=1):
    button(page, "Apply").click()
    expect(dialog(page).get_by_text("Done.", exact=True)).to_have_count(displays)


def held(simulator, number, names):
    return {name: simulator.do(f"get {number} {name}") for name in names}


def test_a_backup_of_format_1_restores_whole_and_is_written_alike(lab, visit):
    simulator = lab.simulator("1=sirius")
    page = visit(serve(lab, simulator.chain(warm_up="1s")), "#/lobby/001")
    pinned = json.loads(PINNED.read_text())
    restore(page, PINNED.read_text())
    expect(dialog(page).get_by_role("row", name="Volume")).to_have_text("Volume30 %12 %")
    look_at(page, "restore")
    assert not simulator.writes()
    apply(page)
    wanted = pinned["settings"]
    assert held(simulator, 1, wanted) == {name: str(value) for name, value in wanted.items()}
    commands = [write[3:6] for write in simulator.writes()]
    assert commands.index("VDW") > max(map(commands.index, ("HSC", "VSC", "SDS", "HEG")))

    button(page, "Close").click()
    written = json.loads(back_up(page))
    assert written.keys() == pinned.keys() and written["settings"].items() >= wanted.items()
    assert (written["format"], written["version"]) == (pinned["format"], pinned["version"])
    assert "clock" not in written["settings"]


def test_a_failed_panel_is_replaced(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    displays = [{"id": 1, "model": "dk-ts", "source_names": {"DP1": "Player"}}]
    api = serve(lab, simulator.chain(displays=displays))
    api.wait_online("lobby/001")
    settings = {"source": "DP1", "volume": 7, "wall_columns": 4, "wall_position": 3}
    assert api.post("lobby/001/set", settings).status == api.post("lobby/001/get").status == 200
    simulator.do("unplug 1")
    page = visit(api, "#/lobby/001")
    text = back_up(page)
    expect(card(page, "Backup")).to_contain_text(re.compile("as last seen.*left out:.*Wall rows"))
    assert json.loads(text)["settings"].items() >= settings.items()

    simulator.do("add 1=dk-ts")
    before = len(simulator.writes())
    restore(page, text)
    expect(dialog(page).get_by_role("row", name="Source")).to_have_text("SourceHDMI1Player")
    apply(page)
    # The columns cannot be read, and the bridge still remembers the old panel's.
    sent = {"001MINWDP10", "001VOLW0070", "001HSCW0040", "001SDSW0030"}
    assert set(simulator.writes()[before:]) == sent


def test_a_walls_layout_comes_from_the_configuration_and_wakes_the_new_panel(lab, visit):
    simulator = lab.simulator("1-2=dk-ts")
    simulator.do("set 2 video_wall ON")
    wall = {"columns": 1, "rows": 2, "bezel_vertical": 9}
    groups = [{"name": "wall", "displays": [1, 2], "wall": wall}]
    chain = simulator.chain(warm_up="1s", poll=QUICK_POLLS)
    page = visit(serve(lab, chain, groups=groups), "#/lobby/002")
    backup = json.loads(back_up(page))
    del backup["settings"]["power"]
    simulator.do("set 2 power OFF")
    expect(page.locator(".heading .badge")).to_have_text("Off")
    restore(page, json.dumps(backup))
    apply(page)
    wanted = {"power": "ON", "wall_rows": "2", "wall_edge_vertical": "9"}
    assert held(simulator, 2, wanted) == wanted


def test_copying_leaves_power_and_position_alone_and_skips_what_a_model_lacks(lab, visit):
    simulator = lab.simulator("1-2=dk-ts,3=pa,4=dk-ts")
    for line in (
        "volume 55",
        "backlight 20",
        "source DP2",
        "wall_position 9",
        "video_wall ON",
        "fan on",
    ):
        simulator.do(f"set 1 {line}")
    page = visit(serve(lab, simulator.chain()), "#/lobby/001")
    button(page, "Copy to others…").click()
    for number in (2, 3):
        dialog(page).get_by_label(f"ID {number}").check()
    look_at(page, "copy-targets")
    button(page, "Preview").click()
    expect(dialog(page)).to_contain_text("Its model does not take: Source, Fan,")
    dialog(page).get_by_label("Backlight").first.uncheck()
    apply(page, displays=2)
    look_at(page, "copy-applied")
    sent = {"002MINWDP20", "002VOLW0550", "002FANW-ON0", "003VOLW0550", "003MUTWOFF0"}
    assert set(simulator.writes()) == sent


def test_a_wrong_or_damaged_file_is_refused_with_its_cause(lab, visit):
    simulator = lab.simulator("1=sirius")
    page = visit(serve(lab, simulator.chain()), "#/lobby/001")
    good = json.loads(PINNED.read_text())
    for text, cause in [
        (PINNED.read_text()[:200], "cut short"),
        ("null", "not a backup"),
        ("", "cut short"),
        (json.dumps(good | {"version": 2}), "format version 2"),
        (json.dumps(good | {"version": "1"}), "no valid version"),
        (json.dumps(good | {"settings": [1]}), "has no settings"),
        (json.dumps(good | {"settings": {"volume": None}}), "its volume is neither"),
        (" " * 1_000_001, "too large"),
    ]:
        restore(page, text)
        expect(card(page, "Backup").get_by_role("status")).to_contain_text(cause)

    odd = {"volume": 101, "key": "menu", "factory_reset": "RESET", "off_time": "25:00:00"}
    restore(page, "\ufeff" + json.dumps(good | {"settings": odd | {"backlight": 50}}))
    apply(page)
    expect(dialog(page)).to_contain_text("does not take: Volume, Key, Factory reset, Off time.")
    assert simulator.writes() == ["001DIMW0500"]
