"""Logins, a bridge that goes away, a proxy, and text that must stay text."""

import yaml

from harness.api import serve
from harness.browser import expect, until
from harness.looks import look_at
from harness.page_steps import (
    button,
    card,
    control,
    go_to,
    name_display,
    tile,
)

PASSWORD = "pässwörd 密码"
HOSTILE = [
    "<img src=x onerror=alert(1)>",
    "\"'`</script>{{ 7*7 }} ${x} %s",
    "a: b # c \\n - [d] *e",
    "W" * 60,
]

TOPIC_NAMES = """async () => {
    const topics = await import(new URL("core/topics.js", document.querySelector("script").src));
    return topics.topicNames();
}"""


def set_hidden(page, hidden):
    page.evaluate(
        """hidden => {
            Object.defineProperty(document, "hidden", {value: hidden, configurable: true});
            document.dispatchEvent(new Event("visibilitychange"));
        }""",
        hidden,
    )


def log_in(page, password):
    page.get_by_label("Password", exact=True).fill(password)
    page.keyboard.press("Enter")


def test_a_password_is_set_asked_for_and_renewed_after_a_restart(lab, visit):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    page = visit(api, "#/settings")
    visit.allow(401)
    page.get_by_label("New password").fill(PASSWORD)
    page.get_by_label("Once more").fill("another")
    button(page, "Set the password").click()
    expect(page.get_by_text("The two differ")).to_be_visible()
    page.get_by_label("Once more").fill(PASSWORD)
    button(page, "Set the password").click()
    expect(page.get_by_text("The password is set.")).to_be_visible()
    assert api.get("bridge/info").status == 401
    button(page, "Log out").click()

    log_in(page, "wrong")
    expect(page.get_by_text("Wrong password")).to_be_visible()
    look_at(page, "login")
    set_hidden(page, True)  # as to fetch the password from another tab
    set_hidden(page, False)
    expect(page.get_by_label("Password", exact=True)).to_have_value("wrong")
    log_in(page, PASSWORD)
    go_to(page, "Displays")
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")

    visit.allow_outage()
    api.bridge.stop()
    expect(page.get_by_role("alert")).to_contain_text("does not answer")
    lab.run("--config", api.file)
    expect(page.locator("main")).not_to_have_class("stale")
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")


def test_the_link_with_a_password_logs_in_and_leaves_the_address_bar(lab, visit):
    page = visit(serve(lab, web={"password": "made-up"}), "#password=made-up")
    expect(page.get_by_role("heading", name="Welcome")).to_be_visible()
    assert "made-up" not in page.url


def test_a_killed_bridge_leaves_nothing_pending_and_nothing_stale(lab, visit):
    simulator = lab.simulator("1-2=dk-ts", "--warm-up", "10m")
    simulator.do("set 1 power OFF")
    api = serve(lab, simulator.chain(warm_up="10m"))
    page = visit(api, "#/lobby/001")
    overview = visit.second_tab(page)
    power = control(page, "Power")
    button(power, "On").click()
    expect(tile(overview, "lobby/001")).to_contain_text("Starting")
    live = tile(overview, "lobby/002").locator(".badge").evaluate("b => getComputedStyle(b).color")

    stuck = []
    page.route("**/set?*", lambda route: stuck.append(route), times=1)
    button(control(page, "Fan"), "On").click()
    until(page, lambda: stuck)

    visit.allow_outage()
    api.bridge.kill()
    expect(power).to_contain_text("whether it did this is not known")
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    expect(tile(overview, "lobby/002").locator(".badge")).not_to_have_css("color", live)
    button(control(page, "Mute"), "On").click()
    expect(control(page, "Mute")).to_contain_text("did not answer")

    file = yaml.safe_load(api.file.read_text())
    file["chains"][0]["displays"] = [2]
    api.file.write_text(yaml.safe_dump(file))
    lab.run("--config", api.file)
    expect(tile(overview, "lobby/001")).to_have_count(0)
    expect(tile(overview, "lobby/002").locator(".badge")).to_have_css("color", live)
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()


def test_a_hidden_tab_gives_its_connection_back_and_catches_up(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain())
    page = visit(api)
    streams = []
    page.on("requestfailed", lambda request: streams.append(request.url))
    expect(tile(page, "lobby/001")).to_contain_text("HDMI1")

    set_hidden(page, True)
    until(page, lambda: any("bridge/events" in url for url in streams))
    expect(page.locator("main")).to_have_class("stale")
    assert api.post("lobby/001/set/source", "DP2").status == 200
    set_hidden(page, False)
    expect(tile(page, "lobby/001")).to_contain_text("DP2")
    expect(page.get_by_role("alert")).to_be_empty()


def test_the_page_works_in_a_frame_under_a_prefix(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(), web={"password": "secret"})
    ingress = lab.ingress(api.port)
    visit.allow(401)
    page = visit(ingress)
    frame = page.frames[1]
    frame.get_by_label("Password").fill("secret")
    button(frame, "Log in").click()
    tile(frame, "lobby/001").click()
    button(control(frame, "Source"), "DP1").click()
    expect(button(control(frame, "Source"), "DP1")).to_have_attribute("aria-pressed", "true")
    go_to(frame, "Console")
    expect(card(frame, "Frames")).to_contain_text("001")
    assert not ingress.strays


def test_the_keyboard_alone_reaches_a_control(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    page = visit(serve(lab, simulator.chain()))
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")

    def tab_to(target):
        for _ in range(20):
            page.keyboard.press("Tab")
            if target.evaluate("element => element === document.activeElement"):
                return page.keyboard.press("Enter")
        raise AssertionError(f"Tab does not reach {target}")

    tab_to(tile(page, "lobby/001").get_by_role("link"))
    expect(page.get_by_role("heading", level=1)).to_be_focused()
    expect(page).to_have_title("Lobby display 1 · sicp2mqtt")
    dp2 = button(control(page, "Source"), "DP2")
    tab_to(dp2)
    expect(dp2).to_have_attribute("aria-pressed", "true")
    expect(dp2).to_be_focused()


def test_hostile_names_stay_text_on_every_screen(lab, visit):
    simulator = lab.simulator("1-4=dk-ts")
    markup, quotes, _, long = HOSTILE
    sources = {"HDMI1": markup, "HDMI2": long[:30]}
    displays = [{"id": "1-4", "model": "dk-ts", "area": quotes, "source_names": sources}]
    wall = {"name": "w", "title": quotes, "displays": [1, 2], "wall": {"columns": 2, "rows": 1}}
    api = serve(lab, simulator.chain(title=markup, displays=displays), groups=[wall])
    page = visit(api, "#/setup")
    for number, name in enumerate(HOSTILE, start=1):
        name_display(page, number, name)
        assert api.get(f"lobby/00{number}/info").json["name"] == name

    for route, text in [
        ("", long),
        ("lobby/004", long),
        ("group/w", quotes),
        ("setup/wall/w", long),
    ]:
        page.goto(f"#/{route}")
        expect(page.get_by_text(text).first).to_be_visible()
        expect(page.locator("main")).to_contain_text(markup)
        expect(page.locator("main img, main script")).to_have_count(0)
        look_at(page, f"hostile-{route.replace('/', '-')}")


def test_an_event_is_not_kept_and_hours_make_no_device(lab, visit):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    page = visit(api)
    expect(tile(page, "lobby/001")).to_contain_text("Signal OK")
    with api.stream() as stream:
        for name, value in (("mute", "ON"), ("source", "HDMI2")):
            assert api.post(f"lobby/001/set/{name}", value).status == 200
            until(page, lambda: stream.history("bridge/event"))
    expect(tile(page, "lobby/001")).to_contain_text("HDMI2")
    until(page, lambda: "lobby/001/usage" in page.evaluate(TOPIC_NAMES))
    assert "bridge/event" not in page.evaluate(TOPIC_NAMES)
    expect(page.locator(".tile")).to_have_count(1)
