"""The line console."""

import json
import re

from harness.api import Api, serve
from harness.browser import expect, until
from harness.lab import QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import button, card, control, dialog


def send(page, frame):
    page.get_by_label("Frame", exact=True).fill(frame)
    button(page, "Send").click()


def test_frames_pass_with_their_meaning_and_timing(lab, visit):
    lobby, hall = lab.simulator("1=dk-ts"), lab.simulator("2=pa")
    api = serve(lab, lobby.chain(poll=QUICK_POLLS), hall.chain(name="hall", poll=QUICK_POLLS))
    page = visit(api, "#/console")
    frames = control(page, "Frames, newest first").locator("tbody tr")
    reply = frames.filter(has_text="001VOS#030#").first
    expect(reply).to_contain_text(re.compile(r"volume is 30\d+\.\d ms$"))
    button(page, "Pause").click()  # at once, since each further row gives axe more to do
    expect(page.locator(".counters")).to_contain_text("Online1")
    look_at(page, "console")

    page.get_by_label("Filter").fill("VOLUME")
    paused = frames.all_text_contents()
    assert paused and all("001VOS" in text for text in paused)
    lobby.wait_for_requests(20)
    assert frames.all_text_contents() == paused

    page.get_by_label("Chain").select_option("hall")
    expect(frames.first).to_contain_text("002")
    hall.do("force 2 VOS <hr>")
    page.get_by_label("Filter").fill("<hr>")
    expect(frames.first).to_contain_text("002VOS#<hr>")


def test_a_raw_frame_has_the_guards_of_the_command_line(lab, visit):
    simulator = lab.simulator("1=pa")
    page = visit(serve(lab, simulator.chain()), "#/console")
    note = card(page, "Send a raw frame").get_by_role("status")
    visit.allow(400, 409, 504)
    for frame, outcome in [
        ("001PWSR0000", "Reply: 001PWS#-ON#"),
        ("001PWS", "11 characters"),
        ("001XYZR0000", "Reply: 001XYZERROR"),
        ("009PWSR0000", re.compile("answer|repl")),
    ]:
        send(page, frame)
        expect(note).to_contain_text(outcome)

    send(page, "001RSTW0000")
    expect(dialog(page)).to_contain_text("erase")
    button(page, "Cancel").click()
    simulator.wait_for_requests(2)
    assert not simulator.writes()
    send(page, "001RSTW0000")
    button(page, "Send it").click()
    until(page, lambda: simulator.writes() == ["001RSTW0000"])


def test_the_bug_report_has_what_happened_and_no_secret(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    url = lab.url.replace("//", "//displays:broker-secret@")
    api = Api(password="page-secret")
    web = {"listen": api.listen, "password": "page-secret"}
    lab.bridge(simulator.chain(poll=QUICK_POLLS), mqtt={"url": url}, web=web)
    api.wait_online("lobby/001")
    page = visit(api, "#password=page-secret")
    page.get_by_role("link", name="Console").click()
    expect(control(page, "Frames, newest first")).to_contain_text("001SGS")
    with page.expect_download() as download:
        button(page, "Download a bug report").click()
    text = download.value.path().read_text()
    report = json.loads(text)
    assert "secret" not in text.replace(str(lab.folder), "")
    assert report["topics"]["lobby/001/state"]["power"] == "ON"
    assert report["topics"]["bridge/info"]["version"]
    assert report["configuration"]["running"]["chains"][0]["port"] == simulator.port
    assert any("001SGS" in frame["frame"] for frame in report["frames"])
    assert any("opened" in line for line in report["log"])
