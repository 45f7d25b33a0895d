"""What is removed or unplugged is listed in Set-up until it is forgotten."""

import yaml

from harness.api import serve
from harness.browser import expect
from harness.lab import QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import button, card, dialog, display_row, enter_broker

TITLE = "Removed or unplugged"


def restart(lab, api, change):
    """`change` edits the configuration while the bridge is down."""
    api.bridge.stop()
    document = yaml.safe_load(api.file.read_text())
    change(document)
    api.file.write_text(yaml.safe_dump(document))
    api.bridge = lab.run("--config", api.file)
    api.wait_until_up()


def names(page):
    return card(page, TITLE).get_by_role("listitem").locator("strong")


def forget(page, label):
    button(page, label).click()
    button(dialog(page), "Forget").click()


def test_all_that_is_gone_is_listed_after_a_restart_and_a_forget_waits_for_the_broker(lab, visit):
    lab.broker()
    client, simulator, other = lab.client(), lab.simulator("1-3=dk-ts"), lab.simulator("1=dk-ts")
    displays = [{"id": 1}, {"id": 2, "name": "Café <b>"}]
    lobby = simulator.chain(displays=displays, poll=QUICK_POLLS, reply_timeout="100ms")
    groups = [{"name": "pair", "displays": ["lobby/1", "lobby/2"]}]
    api = serve(lab, lobby, other.chain(name="bar"), groups=groups, broker=True)
    client.wait_online("lobby/002", "bar/001", "group/pair")
    assert api.post("lobby/scan").status == 200
    client.wait_online("lobby/003")

    def shrink(document):
        del document["mqtt"], document["groups"], document["chains"][1]
        del document["chains"][0]["displays"][1]

    simulator.do("unplug 3")
    restart(lab, api, shrink)
    page = visit(api, "#/setup")
    listed = ["bar", "Bar display 1", "group/pair", "Café <b>", "Lobby display 3"]
    expect(names(page)).to_have_text(listed)
    look_at(page, "gone")

    visit.allow(502)
    page.route("**/lobby/002/forget?*", lambda route: route.fulfill(status=502), times=1)
    forget(page, "Forget Café <b>, lobby/002")
    expect(
        page.locator(".note.bad", has_text="Could not forget Café <b>: a proxy")
    ).to_be_in_viewport()
    expect(names(page)).to_have_text(listed)
    look_at(page, "forget-failed")
    forget(page, "Forget Café <b>, lobby/002")
    expect(names(page)).to_have_count(4)

    # A display that comes back while the question is open is not forgotten.
    button(page, "Forget all").click()
    simulator.do("plug 3")
    api.wait_online("lobby/003")
    button(dialog(page), "Forget").click()
    expect(page.get_by_text("1 of 4 failed. Could not forget Lobby display 3")).to_be_visible()
    expect(card(page, TITLE)).to_have_count(0)
    simulator.do("unplug 3")
    forget(page, "Forget Lobby display 3, lobby/003")
    expect(page.get_by_text("Forgot Lobby display 3.")).to_be_visible()
    expect(display_row(page, 3)).to_have_count(0)

    visit.allow_outage()
    restart(lab, api, lambda document: document.update(mqtt={"url": lab.url}))
    for topic in ("bar/status", "bar/001/info", "group/pair/info", "lobby/002/info"):
        client.wait(topic, "")
    client.wait("lobby/003/info", "")
    expect(card(page, "MQTT broker")).to_contain_text("Broker connected")
    expect(card(page, TITLE)).to_have_count(0)


def test_without_storage_the_broker_tells_what_is_gone_and_a_dead_port_adds_nothing(lab, visit):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    old = simulator.chain(name="old", poll=QUICK_POLLS, displays=[{"id": 1, "name": "Left"}])
    api = serve(lab, old, broker=True, storage="off")
    client.wait_online("old/001")

    def rename(document):
        del document["mqtt"], document["chains"][0]["displays"]
        document["chains"][0]["name"] = "lobby"

    restart(lab, api, rename)
    page = visit(api, "#/setup")
    expect(display_row(page, 1)).to_be_visible()
    enter_broker(page, lab.url)
    expect(names(page)).to_have_text(["old", "Left"])

    assert api.post("lobby/001/set/power", "OFF").status == 200
    simulator.do("unplug 1")
    expect(card(page, TITLE)).to_contain_text("unplugged or silent in standby")
    button(page, "Forget all").click()
    expect(dialog(page)).to_contain_text("1 display may only be in standby.")
    look_at(page, "forget-question")
    button(dialog(page), "Cancel").click()
    simulator.stop()
    expect(card(page, "lobby")).to_contain_text("The port is down")
    expect(display_row(page, 1)).to_contain_text("Unreachable")
    expect(names(page)).to_have_text(["old", "Left"])
