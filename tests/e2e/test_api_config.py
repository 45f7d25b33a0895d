"""The routes of the configuration: their statuses, applying a save, and keeping secrets."""

import os

import pytest
import yaml

from harness.api import Api, serve
from harness.process import wait_until

CONFIG = "bridge/config"


def put(api, text, tag=None):
    tag = api.get(CONFIG).headers["ETag"] if tag is None else tag
    return api.request("PUT", CONFIG, text, {"If-Match": tag})


def test_whole_text_is_checked_saved_and_applied(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(displays=[{"id": 1, "model": "dk-ts", "name": "Left"}]))
    api.wait_online("lobby/001")
    first = api.get(CONFIG)
    assert first.text == api.file.read_text()
    text = "# Ours\n" + first.text.replace("Left", "Café")
    assert api.post(f"{CONFIG}/check", text).json == {"status": "ok"}
    assert api.file.read_text() == first.text
    with api.stream() as stream:
        saved = put(api, text, first.headers["ETag"])
        assert (saved.status, saved.json["status"]) == (200, "ok")
        assert api.get("lobby/001/info").json["name"] == "Café"
        stream.wait_for("lobby/001/info", name="Café")
        stream.wait_for("bridge/info", reloads=1)
        assert stream.history("lobby/001/status") == ["online"]
    assert api.file.read_text() == text
    assert first.headers["ETag"] != saved.headers["ETag"] == api.get(CONFIG).headers["ETag"]
    for form in ("W/{}", "{}"):
        assert put(api, text, form.format(api.get(CONFIG).headers["ETag"])).status == 200
    assert put(api, text, api.get(CONFIG).headers["ETag"].strip('"')).status == 200
    assert put(api, text.replace("\n", "\r")).status == 200
    assert put(api, text.replace(api.listen, "127.0.0.1:1"), "*").json["restart"] == ["web.listen"]


def test_a_refused_save_changes_nothing(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain())
    outdated = api.get(CONFIG).headers["ETag"]
    text = "# Ours\n" + api.file.read_text()
    api.file.write_text(text)
    tag = api.get(CONFIG).headers["ETag"]
    for wrong in (outdated, "", '""', tag[:-2] + '"', tag[:-1] + '0"', tag[:-1] + '00000"'):
        assert put(api, text + "\n", wrong).status == 412
    assert api.request("PUT", CONFIG, text + "\n").status == 428
    flat = text.replace("\n", "")
    for accident in ("", " \n", flat, f"\ufeff{flat}", f"web: {api.listen} {flat}"):
        for answer in (put(api, accident), api.post(f"{CONFIG}/check", accident)):
            assert answer.status == 400 and "--data-binary" in answer.json["error"]
    one_line = {"web": api.listen, "chains": [simulator.chain(title="Hall #1")]}
    assert api.post(f"{CONFIG}/check", one_line).status == 200

    bad = text + "grops: []\n"
    for answer in (put(api, bad), api.post(f"{CONFIG}/check", bad)):
        assert (answer.status, answer.json["line"]) == (400, bad.count("\n"))
        assert "groups" in answer.json["cause"] and answer.json["cause"] in answer.json["error"]
    assert put(api, b"\xff\x00\xfe").status == 400

    private = lab.path("private")
    private.write_text("hidden words")
    reading = f"mqtt: {{url: '{lab.url}', username: a, password_file: {private}}}\n"
    for forbidden in (text.replace(simulator.port, str(private)), text + reading):
        for answer in (put(api, forbidden), api.post(f"{CONFIG}/check", forbidden)):
            assert answer.status == 403 and "hidden" not in answer.text

    edit = {"op": "set", "chain": "lobby", "key": "title", "value": "x"}
    assert api.request("PATCH", CONFIG, edit, {"If-Match": outdated}).status == 412
    assert api.request("PATCH", CONFIG, edit | {"key": "baud"}).status == 400
    assert api.request("PATCH", CONFIG, "{").status == 400
    assert api.request("PATCH", CONFIG, [edit] * 3000).status == 413
    assert api.file.read_text() == text and api.get("bridge/info").json["reloads"] == 0


def test_a_failure_has_the_number_of_its_edit_and_its_bare_reason(lab):
    api = serve(lab, lab.simulator("1=dk-ts").chain())
    good = {"op": "set", "chain": "lobby", "key": "title", "value": "x"}
    bad = good | {"chain": "attic"}
    second = api.request("PATCH", CONFIG, [good, bad]).json
    assert second["edit"] == 2 and "attic" in second["reason"] and "line" not in second
    assert second["error"] == f"edit 2: {second['reason']}"
    single = api.request("PATCH", CONFIG, bad).json
    assert "edit" not in single and single["error"] == single["reason"] == second["reason"]
    placed = put(api, api.file.read_text() + "grops: []\n").json
    assert "edit" not in placed and placed["reason"] == placed["cause"]
    assert placed["error"].endswith(f":{placed['line']}:{placed['column']}: {placed['reason']}")


def test_edits_lead_from_no_file_to_a_named_display_on_the_broker(lab):
    lab.broker()
    api, file, simulator = Api(), lab.path("new", ".yaml"), lab.simulator("1=dk-ts")
    lab.run("--web", api.listen, "--config", file)
    api.wait_until_up()
    info = api.get(f"{CONFIG}/info").json
    assert (info["exists"], info["writable"], api.get(CONFIG).text) == (False, True, "")
    assert info["locked"] == {"web.listen": "--web"}

    def edit(*edits):
        return api.request("PATCH", CONFIG, list(edits))

    with api.stream() as stream:
        assert edit({"op": "add", "chain": "a", "value": {"port": simulator.port}}).status == 200
        stream.wait_for("a/001/info", model="dk-ts")
        assert stream.history("a/scan")[0]["progress"] < 100
        named = {"op": "add", "chain": "a", "display": 1, "value": {"name": "Left: #1"}}
        assert edit(named, {"op": "set", "key": "mqtt.url", "value": lab.url}).status == 200
        stream.wait("bridge/broker", {"url": lab.url, "fault": None})
        assert lab.client().document("a/001/info")["name"] == "Left: #1"
        assert api.get(f"{CONFIG}/info").json["running"]["chains"][0]["port"] == simulator.port
        locked = edit({"op": "set", "key": "web.listen", "value": "127.0.0.1:1"})
        assert locked.status == 403 and "--web" in locked.json["error"]

        assert api.get("a/gone").status == api.get("a/001/gone").status == 404
        assert edit({"op": "remove", "chain": "a"}).status == 200
        stream.wait("a/gone", {})
        stream.wait("a/001/gone", {"name": "Left: #1"})
        assert api.get("a/001/gone").json == {"name": "Left: #1"}
        stream.wait("a/001/status", "offline")
        stream.wait("a/port", None)
        assert api.post("a/001/forget").status == api.post("a/forget").status == 200
        wait_until(lambda: not [topic for topic in list(stream.values) if topic.startswith("a/")])
    assert "web" not in yaml.safe_load(file.read_text())


def test_without_a_file_the_answer_says_how_to_get_one(lab):
    api = Api()
    lab.run("--web", api.listen, "--port", lab.simulator("1=pa").port, "--ids", "1")
    api.wait_online("main/001")
    info, answer = api.get(f"{CONFIG}/info").json, put(api, "{}")
    assert not info["writable"] and "--config" in info["advice"]
    assert (answer.status, answer.json["error"]) == (409, info["advice"])


@pytest.mark.parametrize("naming", ["web: {password_file: %s}", "models: [%s]"])
def test_no_route_waits_for_a_pipe_that_the_file_names(lab, naming):
    api, file, pipe = Api(), lab.path("bridge", ".yaml"), lab.path("pipe")
    lab.run("--web", api.listen, "--config", file)
    api.wait_until_up()
    os.mkfifo(pipe)
    file.write_text(naming % pipe + "\n")
    assert f"{pipe} is a pipe" in api.get(f"{CONFIG}/info").json["fault"]["error"]
    for answer in (api.post("bridge/reload"), put(api, file.read_text() + "# More\n")):
        assert (answer.status, answer.json["line"]) == (400, 1)
        assert f"{pipe} is a pipe" in answer.json["error"]
    assert put(api, "{}").status == 200


def test_no_secret_shows_anywhere(lab):
    web_secret, broker_secret = "s3cret-of-web", "s3cret-of-broker"
    mqtt = {"username": "me", "password": broker_secret}
    chain = lab.simulator("1=dk-ts").chain()
    api = serve(lab, chain, broker=True, mqtt=mqtt, web={"password": web_secret})
    api.wait_online("lobby/001")
    whole = api.file.read_text()

    def read_everything():
        routes = [route["path"] for route in api.get("/api").json if route["method"] == "GET"]
        return [api.get(path) for path in (*routes, "bridge/broker", "bridge/info")]

    with api.stream("?frames=lobby") as stream:
        masked = api.get(CONFIG).text
        answers = [*read_everything(), api.post("login"), put(api, masked + "# More\n")]
        assert answers[-1].status == 200 and api.file.read_text() == whole + "# More\n"
        answers += [put(api, masked.replace(lab.url, "mqtt://127.0.0.1:1"))]
        assert answers[-1].status == 403
        answers += [Api(api.port, web_secret + "x").get("login")]
        damages = [("password: ", new) for new in ("password: [", "password: *", "pasword: ")]
        damages += [("port: ", "port: tcp://me:s3cret@127.0.0.1:1 #")]
        for old, new in [*damages, ("password: ", "password: 'x' "), ("\n  password", " password")]:
            api.file.write_text(whole.replace(old, new))
            answers += [api.post("bridge/reload"), *read_everything()]
        stream.wait_until_complete()
    api.bridge.stop()
    shown = [f"{answer.headers}{answer.text}" for answer in answers]
    assert not [text for text in (*shown, str(stream.events), api.bridge.log) if "s3cret" in text]
