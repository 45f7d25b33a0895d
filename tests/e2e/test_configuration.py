"""Configuration and model files, as people write and save them."""

import json

import pytest

from harness.process import ROOT, cli

CLEAN = """\
mqtt:
  url: broker.local
chains:
  - name: lobby
    port: /dev/ttyUSB0
    displays:
      - {id: 10, name: "Café {1} \\"€\\"", model: dk-ts, source_names: {HDMI1: Signage}}
"""


@pytest.fixture
def check(tmp_path):
    def check(content, *flags, status=0, env=None):
        path = tmp_path / "site.yaml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        done = cli("check", "--config", path, *flags, status=status, env=env)
        return done.stderr.replace(str(tmp_path) + "/", "") if status else json.loads(done.stdout)

    return check


def test_defaults_are_filled_in(check):
    config = check(CLEAN)
    assert config["mqtt"]["url"] == "mqtt://broker.local:1883"
    assert config["homeassistant"] == {
        "enabled": True,
        "discovery_prefix": "homeassistant",
        "time_platform": "time",
    }
    assert config["chains"][0] == {
        "name": "lobby",
        "port": "/dev/ttyUSB0",
        "baud": 9600,
        "reply_timeout": "300ms",
        "frame_gap": "0ms",
        "warm_up": "20s",
        "poll": {"fast": "2s", "normal": "10s", "slow": "5m"},
        "allow_factory_reset": False,
        "sync_clock": False,
        "displays": [
            {
                "id": 10,
                "name": 'Café {1} "€"',
                "model": "dk-ts",
                "source_names": {"HDMI1": "Signage"},
            }
        ],
    }


SAME = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 BE without BOM": CLEAN.encode("utf-16-be"),
    "Windows-1252": CLEAN.encode("cp1252"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "letter case": CLEAN.replace("dk-ts", "DK-TS").replace("HDMI1", "hdmi1"),
    "leading zero": CLEAN.replace("id: 10", "id: 010"),
    "quoted ID": CLEAN.replace("id: 10", 'id: "010"'),
    "markers": f"---\n{CLEAN}...\n",
    "merge key": CLEAN.replace("model: dk-ts", "<<: [{model: dk-ts}, {id: 3}]"),
    "x- keys": "x-common: &common {model: dk-ts}\nx-note: a\n"
    + CLEAN.replace("model: dk-ts", "<<: *common"),
    "sections as one value": CLEAN.replace("\n  url: ", " mqtt://")
    + "homeassistant: true\nhttp: false\n",
    "one stray byte in UTF-8": CLEAN.encode() + "# é\n".encode("cp1252"),
    "empty sections": CLEAN + "groups:\nmodels: []\nhttp:\n",
}


@pytest.mark.parametrize("variant", SAME)
def test_a_file_as_people_save_it_reads_like_the_clean_one(check, variant):
    assert check(SAME[variant]) == check(CLEAN)


def test_flags_win_over_variables_and_variables_over_the_file(check):
    env = {
        "SICP2MQTT_MQTT_URL": "mqtts://variable",
        "SICP2MQTT_PORT": "/dev/variable",
        "SICP2MQTT_IDS": "9-10",
        "SICP2MQTT_MODEL": "pa",
        "SICP2MQTT_HOMEASSISTANT_ENABLED": "false",
        "SICP2MQTT_MQTT_USERNAME": "",
    }
    config = check(CLEAN, "--port", "/dev/flag", env=env)
    assert config["mqtt"]["url"] == "mqtts://variable:8883"
    assert not config["homeassistant"]["enabled"] and config["chains"][0]["port"] == "/dev/flag"
    assert [(d["id"], d["model"]) for d in config["chains"][0]["displays"]] == [
        (9, "pa"),
        (10, "dk-ts"),
    ]
    assert check(CLEAN, "--broker", "ws://[::1]/a", env=env)["mqtt"]["url"] == "ws://[::1]:80/a"
    message = check(CLEAN, env={"SICP2MQTT_HTTP_LISTEN": "9464"}, status=2)
    assert "SICP2MQTT_HTTP_LISTEN: listen takes" in message


def test_the_default_client_id_holds_nothing_that_brokers_lock_out(check):
    config = check(CLEAN, env={"SICP2MQTT_MQTT_BASE_TOPIC": "café/a$b"})
    assert config["mqtt"]["client_id"] == "sicp2mqtt:café%2Fa%24b"


def test_a_section_as_one_value_still_takes_variables(check):
    text = CLEAN + "homeassistant: off\nhttp: 127.0.0.1:9464\n"
    config = check(text, env={"SICP2MQTT_HOMEASSISTANT_DISCOVERY_PREFIX": "ha"})
    assert config["http"] == {"listen": "127.0.0.1:9464"}
    assert {"enabled": False, "discovery_prefix": "ha"}.items() <= config["homeassistant"].items()


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("moxa:4001", "tcp://moxa:4001"),
        ("socket://127.0.0.1:4001", "tcp://127.0.0.1:4001"),
        ("TCP:moxa:4001", "tcp://moxa:4001"),
        ("tcp://moxa:4001/", "tcp://moxa:4001"),
        ("[::1]:4001", "tcp://[::1]:4001"),
        ("/dev/serial/by-path/usb-0:1", "/dev/serial/by-path/usb-0:1"),
        ("./link:1", "./link:1"),
    ],
)
def test_a_port_is_read_as_it_is_meant(check, written, meant):
    assert check(CLEAN, "--port", written)["chains"][0]["port"] == meant


def group(text):
    return CLEAN + f"groups:\n  - {text}\n"


def test_titles_sync_clock_and_stagger_are_read(check):
    wall = "  - {name: wall, title: 'Wall: «north»', stagger: 1.5s, displays: 10}\n"
    text = group("{name: plain, displays: 10}") + wall
    config = check(
        text.replace("    port:", "    title: Main lobby\n    sync_clock: yes\n    port:")
    )
    [chain] = config["chains"]
    assert (chain["name"], chain["title"], chain["sync_clock"]) == ("lobby", "Main lobby", True)
    assert [(g["name"], g.get("title"), g["stagger"]) for g in config["groups"]] == [
        ("plain", None, "0ms"),
        ("wall", "Wall: «north»", "1500ms"),
    ]


BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{chr(98 + i)}: &{chr(98 + i)} [{', '.join(['*' + chr(97 + i)] * 9)}]\n" for i in range(12)
)

WRONG = [
    (CLEAN.replace("port:", "prot:"), ':5:5: unknown key "prot" in a chain; did you mean "port"'),
    (CLEAN.replace("    port:", "\tport:"), ":5:1: a tab"),
    (CLEAN.replace("port: ", "port:\u00a0"), ":5:10: this is a no-break space"),
    (f"```yaml\n{CLEAN}```\n", ":1:1: a Markdown fence"),
    (CLEAN + "mqtt: {}\n", ':8:1: duplicate key "mqtt", first on line 1'),
    (CLEAN + "      - {id: 9-11}\n", ":8:9: duplicate ID 10"),
    (CLEAN + "  - port: /dev/ttyUSB0\n", ":8:11: port /dev/ttyUSB0 is used twice"),
    (CLEAN + "  - {name: Lobby, port: /b}\n", ":8:12: the name"),
    (CLEAN + "    reply_timeout: 300\n", ":8:20: reply_timeout takes a duration with its unit"),
    (CLEAN + "  - port: a:1\n  - port: socket://a:1\n", ":9:11: port tcp://a:1 is used twice"),
    (CLEAN + "  - port: rfc2217://a:1\n", "set the serial server to raw TCP"),
    (CLEAN + "  - port: socket://a\n", '"socket://a" is no port'),
    (CLEAN + "http: true\n", ":8:7: listen takes an address and a port"),
    (CLEAN + "    x-mine: 1\n", ':8:5: unknown key "x-mine"'),
    (CLEAN.replace("broker.local", "${BROKER}"), "${...} is not replaced here"),
    (CLEAN.replace("chains:", "  password: !secret pw\nchains:"), "mqtt.password_file names"),
    ("mqtt: {url: a, password: ${PW}}", "such as SICP2MQTT_MQTT_PASSWORD"),
    (CLEAN + "    baud: 9601\n", ":8:11: baud takes"),
    (CLEAN + "  - name: hall\n", ':8:5: a chain needs "port"'),
    (CLEAN.replace("lobby", "bridge"), ":4:11: the topics under"),
    (CLEAN.replace("lobby", "a/b"), ":4:11: name takes"),
    (CLEAN.replace("id: 10", "id: 0"), ':7:14: "0" is not an ID from 1 to 100'),
    (CLEAN.replace("dk-ts", "dkst"), "the models are"),
    (CLEAN.replace("HDMI1", "VGA"), "HDMI1, HDMI2, DP1, DP2"),
    (CLEAN.replace("Signage", "hdmi2"), "two sources"),
    (CLEAN.replace("Signage", "None"), "other than None"),
    (CLEAN.replace("broker.local", "http://x"), ":2:8: the broker's URL"),
    (CLEAN.replace("chains:", "  base_topic: a/#\nchains:"), ":3:15: base_topic takes"),
    (CLEAN.replace("chains:", "  ca_file: site.yaml # CERTIFICATE\nchains:"), "not encrypted"),
    (CLEAN.replace("chains:", "  password_file: none\nchains:"), ":3:18: cannot read"),
    (group("{name: g, displays: 10, stagger: 2}"), "stagger takes a duration with its unit"),
    (group("{name: g, displays: [hall/1]}"), ":9:26:"),
    (group("{name: g, displays: [lobby/1]}"), "does not list display 1"),
    (group("{name: g, displays: [lobby/10], wall: {columns: 2, rows: 2}}"), "needs 4 displays"),
    (
        group("{name: g, displays: [10], wall: {columns: 1, rows: 1, bezel_vertical: 71}}"),
        "0 to 70",
    ),
    (
        group("{name: g, displays: [10], wall: {columns: 1, rows: 1}}").replace("dk-ts", "pa"),
        "this wall",
    ),
    ("", "no broker is given"),
    ("just text", "takes keys and values"),
    (CLEAN + "---\na: b\n", "second document"),
    (CLEAN + "\0", ":8:1: control characters"),
    ("a: " + "[" * 100_000, "nested deeper"),
    (BOMB, "aliases are expanded"),
    (CLEAN + "#" * 2_000_000, "1 MB"),
]


@pytest.mark.parametrize(("content", "message"), WRONG, ids=[message for _, message in WRONG])
def test_a_wrong_file_exits_2_with_place_and_cause(check, content, message):
    said = check(content, status=2)
    assert "site.yaml" in said and message in said


@pytest.mark.parametrize(
    "mqtt",
    [
        "{url: a, username: b, password: x,hunter2}",
        "{url: a, username: b, password:hunter2}",
        "{url: a, username: b, password: !hunter2 }",
        "{url: a, username: b, password: *hunter2 }",
        "{url: a, username: b, password: &hunter2 }",
        "{url: a, username: b, password: {hunter2}}",
        "{url: 'ftp://b:hunter2@a'}",
        "{url: 'mqtt://b:hunter2'}",
    ],
)
def test_an_error_never_quotes_a_password(check, mqtt):
    assert "hunter2" not in check(f"mqtt: {mqtt}\nchains: [{{port: /x}}]", status=2)


@pytest.mark.parametrize(
    "line",
    [
        "password:hunter2",
        "password = hunter2",
        "Password hunter2",
        "pwd:hunter2",
        "MQTT_PASS=hunter2",
        "url:ws://b:hunter2@a",
    ],
)
@pytest.mark.parametrize(
    "before",
    [
        "chains:\n  - port: /x\n    baud: 9600",
        "groups: [{name: g, displays: [a/1]}]\nchains:\n  - displays: 1\n    port: /x\n    name: a",
        "chains: [{port: /x}]\nweb:\n  listen: 127.0.0.1:8099",
    ],
)
def test_a_password_that_runs_on_from_another_value_is_not_quoted_with_it(check, before, line):
    said = check(f"mqtt: mqtt://a\n{before}\n      {line}\n", status=2)
    last = before.count("\n") + 3
    assert f"site.yaml:{last - 1}:" in said and f"runs on into line {last}" in said
    assert "hunter2" not in said


def test_a_value_that_runs_on_still_loads_and_only_one_with_a_password_is_warned_of(tmp_path):
    path = tmp_path / "site.yaml"
    rest = "chains:\n  - port: /x\n    title: First\n      floor\n"
    path.write_text(f"mqtt:\n  url: a\n  username: b\n    password:hunter2\n{rest}")
    done = cli("check", "--config", path)
    assert json.loads(done.stdout)["chains"][0]["title"] == "First floor"
    assert done.stderr.count("runs on") == 1 and "site.yaml:3:13: " in done.stderr
    path.write_text(f"mqtt: mqtt://a\n{rest}    baud: fast\n")
    assert '"fast"' in cli("check", "--config", path, status=2).stderr


@pytest.mark.parametrize(
    "path", ["config/sicp2mqtt.example.yaml", "tests/data/configuration-1.yaml"]
)
def test_the_example_and_the_first_format_are_accepted(path):
    assert json.loads(cli("check", "--config", ROOT / path).stdout)["chains"]


@pytest.mark.parametrize("key", ["ca_file", "cert_file", "key_file", "password_file"])
def test_a_folder_in_place_of_a_file_is_named(check, tmp_path, key):
    (tmp_path / "mounted").mkdir()
    said = check(CLEAN.replace("broker.local", f"mqtts://a\n  {key}: mounted"), status=2)
    assert f":3:{len(key) + 5}: {key} mounted is a folder" in said and "Docker" in said


EXAMPLE_MODEL = ROOT / "config/examples/dk-ts-ivf.yaml"


def test_the_documented_model_works_everywhere(lab):
    assert EXAMPLE_MODEL.read_text() in (ROOT / "docs/adding-a-model.md").read_text()
    sections = {"models": [str(EXAMPLE_MODEL)]}
    known = ["--config", lab.config(**sections)]
    client, simulator, bridge = lab.up("1=dk-ts-ivf", *known, sections=sections)
    client.set("lobby/001", hdmi_format="YCbCr 4:2:2", source="HDMI3")
    assert simulator.writes() == ["001IVFWY220", "001MINWHD30"]
    client.wait_state("lobby/001", hdmi_format="YCbCr 4:2:2")
    entity = client.discovery("sicp2mqtt_lobby_001")["components"]["hdmi_format"]
    assert (entity["platform"], entity["name"]) == ("select", "HDMI format")
    bridge.stop()
    cli(
        "set",
        *known,
        "--port",
        simulator.port,
        "--model",
        "dk-ts-ivf",
        "1",
        "hdmi_format",
        "RGB 4:4:4",
    )
    assert simulator.writes()[-1] == "001IVFWR440"


def test_a_model_without_any_read_is_offline_until_it_acknowledges(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=pa")
    models = [{"name": "mute", "properties": {"power": {"write": "PWR"}}}]
    lab.bridge(simulator.chain(displays=[{"id": 1, "model": "mute"}]), models=models)
    client.wait("lobby/001/status", "offline")
    client.set("lobby/001", power="ON")
    client.wait_online("lobby/001")
    assert simulator.requests() == ["001PWRW-ON0"] * 2  # no read can show that the first one took


def test_a_built_in_model_can_gain_a_read_under_its_own_name(lab):
    models = [{"name": "pa", "extends": "pa", "properties": {"mute": {"read": "MUS"}}}]
    client, simulator, _ = lab.up("1=pa", sections={"models": models})
    simulator.do("force 1 MUS -ON#")
    client.command("lobby/001", "get")
    assert client.state("lobby/001")["mute"] == "ON"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("power: {read: PWR}", "forbid"),
        ("volume: {write: VOLUME}", "three capitals"),
        ("volume: {wirte: VOL}", 'did you mean "write"'),
        ("volume: {max: 1000}", "digits: 4"),
        ("source: {options: {A: HD1, B: HD1}}", "repeats"),
        ("source: {options: {A: HDMI}}", "exactly 3"),
        ("tint: {write: TNT}", "needs a type"),
        ("tint: {type: choice, write: TNT}", "needs options"),
        ("tint: {type: number}", "needs a write or a read"),
        ("tint: {type: number, write: VOL}", "same command as volume"),
        ("Tint!: {type: number, write: TNT}", "cannot name a property"),
        ("factory_reset: {destructive: false}", "erases settings"),
    ],
)
def test_a_wrong_model_file_gets_its_own_line(check, tmp_path, line, message):
    (tmp_path / "mine.yaml").write_text(f"name: mine\nextends: pa\nproperties:\n  {line}\n")
    said = check(CLEAN + "models: [mine.yaml]\n", status=2)
    assert said.startswith("sicp2mqtt: mine.yaml:4:") and message in said
