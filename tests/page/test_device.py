"""The controls of a display and of a group. Frames are those of the manuals."""

import re

from harness.api import serve
from harness.browser import expect, until
from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.looks import look_at
from harness.page_steps import button, card, control, dialog


def open_display(lab, visit, cable, *flags, **settings):
    simulator = lab.simulator(cable, *flags)
    api = serve(lab, simulator.chain(poll=QUICK_POLLS, **settings))
    page = visit(api, "#/lobby/001")
    expect(control(page, "Volume").get_by_role("spinbutton")).to_have_value("30")
    return simulator, page


def expect_pressed(scope, *labels):
    expect(scope.get_by_role("button", pressed=True)).to_have_text(list(labels))


def test_every_property_of_every_model_has_a_control(lab, visit):
    api = serve(lab, lab.simulator(ALL_MODELS).chain(allow_factory_reset=True))
    page = visit(api)
    for number, model in MIXED.items():
        page.goto(f"#/lobby/{number:03}")
        expect(page.get_by_text(re.compile(f"ID {number} · model {model}$"))).to_be_visible()
        labels = page.locator(".control .label > span").all_text_contents()
        shown = {label.lower().replace(" ", "_") for label in labels} | {"key"}
        assert shown == api.get(f"lobby/{number:03}/info").json["properties"].keys(), model
        expect(card(page, "Remote")).to_be_visible()
        if model in ("pa", "sirius"):
            look_at(page, f"display-{model}")


def test_a_users_own_model_needs_no_change_to_the_page(lab, visit):
    formats = {"RGB 4:4:4": "R44", "YCbCr 4:2:2": "Y22"}
    own = {"constructor": {"type": "choice", "write": "IVF", "options": formats}}
    models = [{"name": "own", "extends": "dk-ts", "properties": own}]
    simulator = lab.simulator("1=own", "--config", lab.config({"port": "/dev/null"}, models=models))
    page = visit(serve(lab, simulator.chain(), models=models), "#/lobby/001")
    own_control = control(card(page, "Other settings"), "Constructor")
    expect(own_control).to_contain_text("Unknown")
    expect_pressed(own_control)
    button(own_control, "YCbCr 4:2:2").click()
    expect_pressed(own_control, "YCbCr 4:2:2")
    expect(own_control).to_contain_text("As last set")
    assert simulator.writes() == ["001IVFWY220"]


def test_a_control_is_pending_and_then_confirmed_or_says_why_not(lab, visit):
    simulator, page = open_display(lab, visit, "1=dk-ts", "--warm-up", "10m", warm_up="10m")
    source, power = control(page, "Source"), control(page, "Power")
    button(source, "DP1").click()
    expect_pressed(source, "DP1")
    assert simulator.writes() == ["001MINWDP10"]

    simulator.do("force 1 MIN ERROR")
    button(source, "DP2").click()
    expect(source.get_by_role("status")).to_contain_text("Lobby display 1, source: the display")
    expect_pressed(source, "DP1")

    button(power, "Off").click()
    expect(page.locator(".heading .badge")).to_have_text("Off")
    expect(control(page, "Temperature")).to_contain_text("Unknown")
    button(power, "On").click()
    expect(page.locator(".heading .badge")).to_have_text("Starting")
    expect(button(power, "On")).to_have_attribute("aria-busy", "true")
    look_at(page, "display-pending")


def test_a_slider_stays_under_the_finger_and_ends_where_the_display_is(lab, visit):
    simulator, page = open_display(lab, visit, "1=dk-ts", "--volume-limit", "60")
    volume, backlight = control(page, "Volume"), control(page, "Backlight")
    slider = volume.get_by_role("slider")
    box = slider.bounding_box()

    def move_to(share):
        page.mouse.move(box["x"] + box["width"] * share, box["y"] + box["height"] / 2, steps=8)

    move_to(0.3)
    page.mouse.down()
    move_to(0.5)
    until(page, lambda: simulator.do("get 1 volume") == "50")
    simulator.do("set 1 volume 10")
    simulator.wait_for_requests(30)
    expect(slider).to_have_value("50")

    move_to(1)
    expect(volume.get_by_role("status")).to_contain_text("60")
    expect(slider).to_have_value("100")
    page.mouse.up()
    expect(slider).to_have_value("60")

    typed = backlight.get_by_role("spinbutton")
    typed.fill("4")
    simulator.do("set 1 backlight 15")
    expect(backlight.get_by_role("slider")).to_have_value("15")
    expect(typed).to_have_value("4")
    typed.press_sequentially("2\n")
    until(page, lambda: simulator.do("get 1 backlight") == "42")
    typed.fill("101")
    typed.press("Enter")
    expect(backlight.get_by_role("status")).to_contain_text("0 to 100")
    expect(typed).to_have_value("42")

    for _ in range(5):
        backlight.get_by_role("slider").press("ArrowRight")
    until(page, lambda: simulator.do("get 1 backlight") == "47")


def test_a_finger_that_scrolls_over_a_slider_sets_nothing(lab, visit):
    simulator = lab.simulator("1=dk-ts")
    page = visit(serve(lab, simulator.chain()), "#/lobby/001", size="narrow", is_mobile=True)
    slider = control(page, "Volume").get_by_role("slider")
    expect(slider).to_have_value("30")
    screen = page.context.new_cdp_session(page)

    def swipe(share, right, down):
        box = slider.bounding_box()
        x, y = box["x"] + box["width"] * share, box["y"] + box["height"] / 2
        for step in range(12):
            point = {"x": x + right * step, "y": y + down * step}
            kind = "touchMove" if step else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    swipe(0.3, -8, 0)
    until(page, lambda: simulator.do("get 1 volume") == "0", simulator.writes)
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    before = simulator.writes()
    swipe(0.6, 10, -30)
    until(page, lambda: page.evaluate("scrollY"))
    expect(slider).to_have_value("0")
    simulator.wait_for_requests(2)
    assert simulator.writes() == before


def test_the_last_choice_wins_on_a_slow_network(lab, visit):
    simulator, page = open_display(lab, visit, "1=dk-ts")
    held = []
    page.route("**/set?*", lambda route: route.continue_() if held else held.append(route))
    source, volume = control(page, "Source"), control(page, "Volume")
    button(source, "DP1").click()
    button(source, "DP2").click()
    volume.get_by_role("spinbutton").fill("10")
    volume.get_by_role("slider").click()
    until(page, lambda: held)
    held[0].continue_()
    expect(page.locator("[aria-busy=true]")).to_have_count(0)
    assert (simulator.do("get 1 source"), simulator.do("get 1 volume")) == ("DP2", "50")

    volume.get_by_role("spinbutton").press_sequentially("5")
    page.keyboard.press("Backspace")
    simulator.do("set 1 volume 20")
    expect(volume.get_by_role("spinbutton")).to_have_value("20")


def test_the_remote_pad_takes_clicks_and_keys(lab, visit):
    simulator, page = open_display(lab, visit, "1=dk-ts")
    button(control(page, "Remote pad"), "Menu").click()
    frames = ["001RMTWMEN0"]
    for key, code in [
        ("ArrowDown", "DOW"),
        ("ArrowLeft", "LEF"),
        ("Enter", "ENT"),
        ("Escape", "EXI"),
    ]:
        until(page, lambda: simulator.writes() == frames)
        page.keyboard.press(key)
        frames.append(f"001RMTW{code}0")
    until(page, lambda: simulator.writes() == frames, simulator.writes)


def test_times_and_the_clock_can_be_set(lab, visit):
    simulator, page = open_display(lab, visit, "1=sirius")
    off_time = control(page, "Off time")
    off_time.get_by_label("Off time").fill("19:30:05")
    button(off_time, "Set").click()
    until(page, lambda: simulator.do("get 1 off_time") == "19:30:05")
    button(page, "Set to now").click()
    until(page, lambda: any(write.startswith("001CTMW") for write in simulator.writes()))


def test_a_factory_reset_asks_first_and_only_where_it_is_allowed(lab, visit):
    allowed, other = lab.simulator("1=pa"), lab.simulator("1=pa")
    api = serve(lab, allowed.chain(allow_factory_reset=True), other.chain(name="hall"))
    page = visit(api, "#/hall/001")
    expect(button(page, "Auto adjust")).to_be_visible()
    expect(button(page, "Factory reset")).to_have_count(0)

    page.goto("#/lobby/001")
    button(page, "Factory reset").click()
    look_at(page, "factory-reset")
    page.keyboard.press("Enter")
    expect(dialog(page)).to_have_count(0)
    button(page, "Auto adjust").click()
    expect(control(page, "Auto adjust")).to_contain_text("Done.")
    assert "001RSTW0000" not in allowed.writes()
    button(page, "Factory reset").click()
    button(dialog(page), "Factory reset").click()
    until(page, lambda: "001RSTW0000" in allowed.writes())


def test_a_group_shows_what_its_members_share_and_who_failed(lab, visit):
    simulator = lab.simulator("1-3=dk-ts")
    simulator.do("set 2 source DP2")
    group = {"name": "001", "title": "Front", "displays": ["1-3"]}
    page = visit(serve(lab, simulator.chain(poll=QUICK_POLLS), groups=[group]), "#/group/001")
    source = control(page, "Source")
    expect(control(page, "Volume").get_by_role("spinbutton")).to_have_value("30")
    expect(source).to_contain_text("Mixed or unknown")
    simulator.do("unplug 3")
    expect(card(page, "Displays")).to_contain_text("Unreachable")
    button(source, "HDMI2").click()
    expect(source.get_by_role("status")).to_contain_text("1 of 3 failed")
    expect_pressed(source, "HDMI2")
    look_at(page, "group")
    page.goto("#/group/nobody")
    expect(page.get_by_role("heading", name="Not found")).to_be_visible()
