"""The configuration as text, Home Assistant's extras, and the password."""

import yaml

from harness.api import Api, serve
from harness.browser import expect
from harness.looks import look_at
from harness.page_steps import button, card, dialog, go_to, name_display, tile

FILE = """\
# The lobby
mqtt:
  password: 'hunter2'
  username: displays
chains:
  - name: lobby
    port: {port}
    displays:
      - {{id: 1, name: Left}}
"""


def open_settings(lab, visit, newline="\n"):
    api = Api()
    api.file = lab.path("bridge", ".yaml")
    api.file.write_text(FILE.format(port=lab.simulator("1=dk-ts").port), newline=newline)
    lab.run("--web", api.listen, "--config", api.file)
    api.wait_online("lobby/001")
    page = visit(api, "#/settings")
    area = page.get_by_role("textbox", name="Configuration")
    shown = api.file.read_text().replace("hunter2", "********")
    expect(area).to_have_value(shown)
    return api, page, area, shown


def test_an_error_is_shown_at_its_line_and_a_save_changes_only_what_was_typed(lab, visit):
    api, page, area, shown = open_settings(lab, visit, newline="\r\n")
    before, note = api.file.read_bytes(), card(page, "Configuration").get_by_role("status")
    visit.allow(400)
    area.fill(shown.replace("displays:\n", "display:\n"))
    button(page, "Save").click()
    expect(note).to_contain_text('Line 8: unknown key "display"')
    expect(page.locator(".faulty")).to_have_text("8")
    expect(area).to_be_focused()
    assert area.evaluate("area => area.selectionStart") == shown.index("    displays:")
    look_at(page, "settings")

    area.fill(shown.replace("Left", "Entrance"))
    button(page, "Check").click()
    expect(note).to_have_text("It is valid.")
    assert api.file.read_bytes() == before
    go_to(page, "Displays")
    go_to(page, "Settings")
    button(page, "Save").click()
    expect(note).to_have_text("Saved and in force.")
    assert api.file.read_bytes() == before.replace(b"Left", b"Entrance")
    go_to(page, "Displays")
    expect(tile(page, "lobby/001")).to_contain_text("Entrance")


def test_two_tabs_follow_each_other_and_lose_no_edit_unasked(lab, visit):
    api, page, area, shown = open_settings(lab, visit)
    other = visit.second_tab(page, "#/setup")
    name_display(other, 1, "Bar")
    expect(area).to_have_value(shown.replace("Left", "Bar"))

    mine = shown.replace("Left", "Mine")
    area.fill(mine)
    name_display(other, 1, "Theirs")
    visit.allow(412)
    button(page, "Save").click()
    button(dialog(page), "Cancel").click()
    expect(area).to_have_value(mine)
    assert "Theirs" in api.file.read_text()
    button(page, "Save").click()
    button(dialog(page), "Save mine").click()
    expect(other.get_by_label("Name of ID 1")).to_have_value("Mine")

    area.fill("chains: [")
    button(page, "Discard changes").click()
    expect(area).to_have_value(mine)


def test_a_file_that_was_broken_by_hand_can_be_repaired(lab, visit):
    api, page, area, shown = open_settings(lab, visit)
    api.file.write_text(api.file.read_text().replace("id: 1", "id: 101"))
    page.goto("#/")
    page.reload()
    page.get_by_role("link", name="Mend it in Settings").click()
    expect(page.locator(".faulty")).to_have_text("9")
    area.fill(shown)
    button(page, "Save").click()
    expect(page.get_by_text("Saved and in force.")).to_be_visible()
    expect(page.locator(".faulty, .notice")).to_have_count(0)


def test_a_save_that_would_turn_the_page_off_says_so(lab, visit):
    api = serve(lab, lab.simulator("1=pa").chain(), broker=True)
    page = visit(api, "#/settings")
    area = page.get_by_role("textbox", name="Configuration")
    expect(area).to_have_value(api.file.read_text())
    without_page = api.file.read_text().split("web:")[0]
    for text, warning in [("", "The text is empty"), (without_page, "turns it off")]:
        area.fill(text)
        button(page, "Save").click()
        expect(page.locator(".note.bad").first).to_contain_text(warning)


def test_the_package_and_the_dashboard_can_be_copied(lab, visit):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    api.wait_online("lobby/001")
    page = visit(api, "#/settings", permissions=["clipboard-read", "clipboard-write"])
    button(page, "Show the package").click()
    button(page, "Copy").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert (
        page.evaluate("navigator.clipboard.readText()")
        == api.get("bridge/home-assistant/package").text
    )
    look_at(page, "home-assistant")

    # As on a plain HTTP address that is not loopback.
    page.evaluate("window.real = navigator.clipboard; delete Navigator.prototype.clipboard")
    button(page, "Show the dashboard").click()
    expect(page.get_by_label("The dashboard")).to_be_visible()
    button(page, "Copy").click()
    expect(page.get_by_text("Copied.")).to_be_visible()
    assert "views" in yaml.safe_load(page.evaluate("real.readText()"))
