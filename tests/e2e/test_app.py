"""The bridge as Home Assistant's app, against a stand-in for Supervisor."""

import json
import os
import re
from pathlib import Path

import pytest
import yaml

from harness import memory
from harness.api import Api
from harness.process import ROOT, cli, free_port, wait_until
from harness.secure import passwords_file, secure_broker
from harness.supervisor import APP, INGRESS, SLUG, USERNAME

FOR_SUPERVISOR = re.compile(r"(config|build|repository)(\..*)?\.(yaml|yml|json)")
FIRST, SECOND = 'first "pass" \\ é', "second-pass"


def start(lab, supervisor, text=None):
    """A client that comes from ingress's address, with `bridge`, `file` and `env`."""
    api = Api(peer=INGRESS)
    api.file = lab.folder / "sicp2mqtt.yaml"
    if text is not None:
        api.file.write_text(text if isinstance(text, str) else yaml.safe_dump(text))
    api.env = supervisor.environment(api) | {"SICP2MQTT_CONFIG": str(api.file)}
    api.bridge = lab.run(env=api.env)
    api.wait_until_up()
    return api


def edit(api, status=200, **change):
    answer = api.request("PATCH", "bridge/config", change)
    assert answer.status == status, answer.text


def save(api, text):
    answer = api.request("PUT", "bridge/config", text, {"If-Match": "*"})
    assert answer.status == 200, answer.text


def wait_for_broker(api, url, supplied=True):
    state = {"url": url, "fault": None} | ({"supplied": True} if supplied else {})
    wait_until(lambda: api.get("bridge/broker").json == state, describe=lambda: api.bridge.log)


def wait_for_fault(api, words):
    def state():
        return api.get("bridge/broker").json

    wait_until(lambda: words in (state()["fault"] or ""), describe=state)
    return state()


def test_it_waits_for_a_broker_follows_its_login_and_tells_no_secret(lab, supervisor):
    simulator, api = lab.simulator("1=dk-ts"), start(lab, supervisor)
    with api.stream() as stream:
        state = wait_for_fault(api, "install and start the Mosquitto broker app")
        assert state["url"] is None and state["supplied"] is True
        stream.wait("bridge/broker", state)
        edit(api, op="add", chain="lobby", value={"port": simulator.port})
        api.wait_online("lobby/001")

        for password in (FIRST, SECOND):
            broker = lab.broker(passwords_file(lab, **{USERNAME: password}))
            client = lab.client(login=(USERNAME, password))
            if password == SECOND:
                wait_for_fault(api, "The login is Supervisor's")
            supervisor.offer(lab.broker_port, password)
            client.wait_online("lobby/001")
            client.set("lobby/001", volume=len(password))
            stream.wait("bridge/broker", {"url": lab.url, "fault": None, "supplied": True})
            edit(api, op="set", chain="lobby", key="title", value=f"Lobby {len(password)}")
            broker.stop()

    routes = ("config", "config/info", "broker", "info")
    told = [api.get(f"bridge/{route}").text for route in routes]
    told += [api.bridge.log, str(stream.events), str(client.messages)]
    told += [path.read_text() for path in lab.folder.glob("sicp2mqtt.yaml*")]
    told += [cli("check", env=api.env).stdout]
    for secret in ("first", SECOND, USERNAME, supervisor.token):
        assert not [text for text in told if secret in text], secret
    assert "mqtt" not in yaml.safe_load(api.file.read_text())

    supervisor.service = None
    assert wait_for_fault(api, "no MQTT broker yet")["url"] is None


def test_a_broker_on_the_page_wins_until_it_is_removed(lab, supervisor):
    lab.broker(passwords_file(lab, **{USERNAME: FIRST, "own": SECOND}))
    supervisor.offer(lab.broker_port, FIRST)
    api, own = start(lab, supervisor), lab.proxy()
    wait_for_broker(api, lab.url)
    assert not [key for key in api.get("bridge/config/info").json["locked"] if "mqtt" in key]

    edit(api, op="set", key="mqtt.url", value=own.url)
    assert "supplied" not in wait_for_fault(api, "it wants a username and password")
    edit(api, op="set", key="mqtt.username", value="own")
    edit(api, op="set", key="mqtt.password", value=SECOND)
    wait_for_broker(api, own.url, supplied=False)

    edit(api, op="set", key="mqtt.password", value="left behind")
    edit(api, op="remove", key="mqtt.url")
    edit(api, op="set", key="mqtt.base_topic", value="walls")
    wait_for_broker(api, lab.url)
    lab.client(base="walls", login=("own", SECOND)).wait_online()


def test_a_new_login_is_taken_while_the_file_is_broken(lab, supervisor):
    lab.broker(passwords_file(lab, **{USERNAME: SECOND}))
    supervisor.offer(lab.broker_port, FIRST)
    api = start(lab, supervisor, "{}")
    wait_for_fault(api, "not authorized")
    api.file.write_text("chains: [")
    supervisor.offer(lab.broker_port, SECOND)
    wait_for_broker(api, lab.url)


def test_a_broker_with_tls_is_checked_against_the_files_authority(lab, supervisor, pki):
    port = secure_broker(lab, pki)
    supervisor.offer(port, host="localhost", ssl=True)
    api = start(lab, supervisor, {"mqtt": {"ca_file": f"{pki}/ca.crt"}})
    wait_for_broker(api, f"mqtts://localhost:{port}")


def test_a_supervisor_that_stalls_holds_nothing_up_and_devices_link_once_it_answers(
    lab, supervisor
):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    supervisor.awake.clear()
    groups = [{"name": "wall", "displays": [1]}]
    api = start(lab, supervisor, lab.config(simulator.chain(), groups=groups).read_text())
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=3)
    devices = ["sicp2mqtt_lobby", "sicp2mqtt_lobby_001", "sicp2mqtt_group_wall"]

    def links():
        return {client.discovery(name)["device"].get("configuration_url") for name in devices}

    assert supervisor.paths and links() == {None}
    supervisor.awake.set()
    wait_until(lambda: links() == {f"homeassistant://app/{SLUG}"})

    supervisor.awake.clear()
    asked = len(supervisor.paths)
    edit(api, op="remove", key="mqtt.url")
    wait_until(lambda: len(supervisor.paths) > asked)
    assert api.bridge.stop() == 0


def ok(**data):
    return b"HTTP/1.0 200 OK\r\n\r\n" + json.dumps({"result": "ok", "data": data}).encode()


BAD_ANSWERS = {
    "none": (b"", "does not answer"),
    "no HTTP": (b"\0\xff\r\n\r\n", "does not answer"),
    "endless": (b"HTTP/1.0 200 OK\r\n\r\n" + b" " * 2_000_000, "does not answer"),
    "refused": (b"HTTP/1.0 403 Forbidden\r\n\r\n403: Forbidden", "refuses"),
    "failed": (b"HTTP/1.0 500 Oops\r\n\r\n", "no usable broker"),
    "cut": (ok(host="127.0.0.1", port=1, password=SECOND)[:-2], "no usable broker"),
    "no port": (ok(host="127.0.0.1", port=70000, password=SECOND), "no usable broker"),
    "no host": (ok(host="a:b@127.0.0.1", port=1, slug="../x"), "no usable broker"),
}


@pytest.mark.parametrize("kind", BAD_ANSWERS)
def test_a_bad_answer_is_named_and_asked_again(lab, supervisor, kind):
    lab.broker()
    supervisor.offer(lab.broker_port)
    supervisor.answer, fault = BAD_ANSWERS[kind]
    api = start(lab, supervisor)
    assert wait_for_fault(api, fault)["url"] is None
    supervisor.answer = None
    wait_for_broker(api, lab.url)
    assert SECOND not in api.bridge.log


def test_a_supervisor_that_is_starting_or_away_takes_no_broker_along(lab, supervisor):
    supervisor.offer(lab.broker_port)
    api = start(lab, supervisor)
    wait_for_fault(api, lab.url)
    not_ready = {"result": "error", "message": "System is not ready with state: setup"}
    supervisor.answer = b"HTTP/1.0 400 Bad Request\r\n\r\n" + json.dumps(not_ready).encode()
    api.bridge.wait_for_log("Supervisor is starting or stopping")
    assert api.get("bridge/broker").json["url"] == lab.url
    supervisor.close()
    api.bridge.wait_for_log("Supervisor does not answer")
    lab.broker()
    wait_for_broker(api, lab.url)


def test_only_ingress_gets_in_and_no_edit_shuts_it_out(lab, supervisor):
    api = start(lab, supervisor)
    neighbour = Api(api.port, peer="127.0.0.3")
    as_ingress = {"X-Forwarded-For": INGRESS, "X-Ingress-Path": "/x", "X-Remote-User-Id": "1"}
    refusal = neighbour.get("bridge/info", as_ingress)
    assert refusal.status == 401 and "set that on the page" in refusal.json["error"]
    assert "password=" not in api.bridge.log

    edit(api, 403, op="set", key="web.trusted_proxy", value=neighbour.peer)
    edit(api, 403, op="set", key="web.listen", value="off")
    web = {"listen": "off", "trusted_proxy": neighbour.peer, "hosts": ["x"], "password": SECOND}
    browser = {"Host": "home.example:8123", "Origin": "http://home.example:8123"}
    for text in ("web: off\nhttp: off\n", yaml.safe_dump({"web": web})):
        save(api, text)
        assert api.bridge.stop() == 0
        api = start(lab, supervisor)
        assert api.get("login", browser).json["by"] == "proxy"
        assert Api(api.port, peer=neighbour.peer).get("login").status == 401
        assert cli("health", "--alive", env=api.env).stdout == "alive\n"
    assert Api(api.port, SECOND, neighbour.peer).get("login").json["by"] == "password"


def test_a_proxy_before_home_assistant_may_change_the_host(lab, supervisor):
    api = start(lab, supervisor)
    headers = {"Host": "home.example", "Origin": "https://home.example:8443"}
    for site, status in (("same-origin", 200), ("same-site", 403), (None, 403)):
        assert api.post("bridge/reload", "", headers | {"Sec-Fetch-Site": site}).status == status


@pytest.mark.parametrize("slip", ["chains: [\n", "web: {password_file: gone}\n", "colour: red\n"])
def test_a_file_that_does_not_load_is_mended_on_the_page(lab, supervisor, slip):
    lab.broker()
    supervisor.offer(lab.broker_port)
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    good = yaml.safe_dump({"chains": [simulator.chain()]})
    api = start(lab, supervisor, good + slip)
    wait_until(lambda: supervisor.paths)
    assert wait_for_fault(api, "mend it")["url"] is None
    assert api.get("bridge/config/info").json["fault"]["line"] > good.count("\n")
    assert api.get("/").status == 200 and "until the file is mended" in api.bridge.log
    assert cli("health", "--alive", "--config", os.devnull, env=api.env).stdout == "alive\n"
    assert api.post("bridge/reload").status == 400
    assert api.file.read_text() == good + slip and not client.messages

    save(api, api.get("bridge/config").text.removesuffix(slip))
    client.wait_online("lobby/001")
    assert api.file.read_text() == good and "fault" not in api.get("bridge/config/info").json


def test_mending_the_file_opens_the_database_and_no_backup_fails_meanwhile(lab, supervisor):
    def back_up():
        """Any status but 0 would end Supervisor's whole backup."""
        commands = (APP[key].split()[1:] for key in ("backup_pre", "backup_post"))
        return [cli(*command, env=api.env).stdout for command in commands]

    good = yaml.safe_dump({"chains": [lab.simulator("1=ctouch").chain()]})
    database = lab.folder / "sicp2mqtt.db"
    api = start(lab, supervisor, good + "chains: [\n")
    assert back_up() == ["", ""] and not database.exists()
    save(api, good)
    memory.set_volume(api, 37)
    api.bridge.stop()

    api = start(lab, supervisor, good + "chains: [\n")
    assert back_up() == [f"{database}\n"] * 2
    save(api, good)
    memory.wait_for_volumes(api, [37])
    assert api.get("bridge/problems").json["count"] == 0


def test_mending_never_shows_a_password_and_says_when_to_type_it_again(lab, supervisor):
    lab.broker(passwords_file(lab, own=SECOND))
    good = yaml.safe_dump({"mqtt": {"url": lab.url, "username": "own", "password": SECOND}})
    api = start(lab, supervisor, good + "chains: [\n")
    mended = api.get("bridge/config").text.removesuffix("chains: [\n")
    assert SECOND not in mended + api.get("bridge/config/info").text + api.bridge.log
    answer = api.request("PUT", "bridge/config", mended, {"If-Match": "*"})
    assert answer.status == 400 and "type the password" in answer.json["error"], answer.text
    save(api, good)
    wait_for_broker(api, lab.url, supplied=False)


def test_broken_yaml_vouches_for_no_file_that_it_names(lab, supervisor):
    (lab.folder / "password").write_text(SECOND)
    good = "web: {password_file: password}\n"
    api = start(lab, supervisor, good + "chains: [\n")
    answer = api.request("PUT", "bridge/config", good, {"If-Match": "*"})
    assert answer.status == 403 and "password_file" in answer.json["error"], answer.text
    api.file.write_text(good)
    assert api.post("bridge/reload").status == 200
    wait_for_fault(api, "no MQTT broker yet")


def test_elsewhere_a_file_that_does_not_load_still_stops_the_start(lab):
    path = lab.path("broken", ".yaml")
    path.write_text("chains: [\n")
    cli("run", "--config", path, "--web", Api().listen, status=2)


def test_nothing_is_alive_where_nothing_answers():
    cli("health", "--alive", env={"SICP2MQTT_HTTP_LISTEN": f"127.0.0.1:{free_port()}"}, status=1)


@pytest.mark.parametrize(
    "name, value",
    [
        ("SICP2MQTT_SUPERVISOR", "http://127.0.0.1"),
        ("SUPERVISOR_TOKEN", ""),
        ("SUPERVISOR_TOKEN", "two\r\nlines"),
    ],
)
def test_a_wrong_variable_is_named(supervisor, name, value):
    env = supervisor.environment(Api()) | {name: value, "SICP2MQTT_CONFIG": os.devnull}
    error = cli("run", env=env, status=2).stderr
    assert name in error and "lines" not in error and not supervisor.paths


def test_the_app_has_the_programs_version_and_asks_for_the_least():
    assert cli("--version").stdout.split() == ["sicp2mqtt", APP["version"]]
    describing = {"name", "slug", "version", "description", "arch", "homeassistant", "init"}
    describing |= {"ingress_port", "panel_title", "panel_icon", "environment"}
    assert {key: APP[key] for key in APP.keys() - describing} == {
        "uart": True,
        "ingress": True,
        "backup_pre": "sicp2mqtt backup begin --never-fail",
        "backup_post": "sicp2mqtt backup end --never-fail",
        "services": ["mqtt:want"],
        "map": [{"type": "addon_config", "read_only": False}],
    }
    assert APP["environment"]["SICP2MQTT_WEB_LISTEN"].endswith(f":{APP['ingress_port']}")


def test_supervisor_finds_one_app_and_one_recipe():
    """It looks in every folder for an app, for settings of its build, and for the repository."""
    found = []
    for folder, folders, files in os.walk(ROOT):
        built = ["build"] if Path(folder) == ROOT else []
        folders[:] = [name for name in folders if name[0] != "." and name not in built]
        found += [Path(folder, name) for name in files if FOR_SUPERVISOR.fullmatch(name)]
    assert sorted(found) == [ROOT / "config.yaml", ROOT / "repository.yaml"]
    assert (ROOT / "Dockerfile").samefile(ROOT / "docker/Dockerfile")
