"""Variables that beat the file, or that hold more than was meant."""

import pytest

from harness.process import cli

FILE = """\
mqtt:
  url: mqtt://localhost
  password: hunter2
  base_topic: same
http: {listen: "127.0.0.1:9464"}
chains:
  - port: /dev/ttyUSB0
    model: pa
    displays: [1]
"""


@pytest.fixture
def said(tmp_path):
    def said(*flags, text=FILE, status=0, **variables):
        (tmp_path / "f").write_text(text, encoding="cp1251")
        env = {f"SICP2MQTT_{name}": value for name, value in variables.items()}
        done = cli("check", "--config", "f", *flags, env=env, cwd=tmp_path, status=status)
        assert "hunter" not in done.stdout + done.stderr
        return done.stderr

    return said


@pytest.mark.parametrize(
    ("name", "value", "overridden"),
    [
        ("MQTT_URL", "mqtt://user:hunter3@localhost", "url at f:2:8"),
        ("MQTT_PASSWORD", "hunter3", "password at f:3:13"),
        ("MQTT_PASSWORD_FILE", "secret", "password at f:3:13"),
        ("HTTP_LISTEN", "off", "listen at f:5:16"),
        ("PORT", "/dev/ttyUSB1", "port at f:7:11"),
        ("MODEL", "poe", "model at f:8:12"),
        ("IDS", "2", "displays at f:9:15"),
    ],
)
def test_what_overrides_the_file_is_told_once(said, tmp_path, name, value, overridden):
    (tmp_path / "secret").write_text("hunter3")
    [line] = said(**{name: value}).splitlines()
    assert line.endswith(f"info: SICP2MQTT_{name}: overrides {overridden}")


def test_a_password_file_in_a_variable_beats_the_password_in_the_files_url(said, tmp_path):
    (tmp_path / "secret").write_text("hunter3")
    text = FILE.replace("localhost\n  password: hunter2", "user:hunter1@localhost")
    assert "overrides the password in the URL at f:2:8" in said(
        text=text, MQTT_PASSWORD_FILE="secret"
    )


def test_what_only_adds_to_the_file_or_agrees_with_it_is_not_told(said):
    assert said(MQTT_BASE_TOPIC="same", MQTT_CLIENT_ID="new") == ""


def test_a_flag_is_named_and_not_the_variable_that_it_beats(said):
    [line] = said("--broker", "localhost", MQTT_URL="127.0.0.1").splitlines()
    assert "--broker: overrides url" in line


def test_the_variable_of_a_kubernetes_service_is_recognized(said):
    service = {"PORT": "tcp://127.0.0.1:9464", "SERVICE_HOST": "127.0.0.1"}
    assert "enableServiceLinks: false" in said(**service)
    assert "enableServiceLinks: false" in said(text=FILE + "  - port: /b\n", status=2, **service)


def test_the_bridge_logs_an_override_at_start(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=pa")
    env = {"SICP2MQTT_PORT": simulator.port, "SICP2MQTT_MQTT_PASSWORD": "hunter3"}
    bridge = lab.bridge(simulator.chain(port="/dev/none"), mqtt={"password": "hunter2"}, env=env)
    client.wait_online("lobby/001")
    bridge.wait_for_log("SICP2MQTT_PORT: overrides port at")
    assert "SICP2MQTT_MQTT_PASSWORD: overrides" in bridge.log and "hunter" not in bridge.log


@pytest.mark.parametrize(
    ("name", "value", "status"),
    [
        ("MQTT_URL", '"mqtt://user:hunter3@localhost"', 2),
        ("IDS", "'1-4'", 2),
        ("MQTT_BASE_TOPIC", '"av"', 0),
        ("PORT", "'/dev/ttyUSB0'", 0),
    ],
)
def test_quotes_that_an_env_file_left_in_are_named(said, name, value, status):
    line = said(status=status, **{name: value}).splitlines()[-1]
    assert f"SICP2MQTT_{name}: " in line and "the quotes around this value" in line


def test_text_that_is_accepted_but_hardly_meant_gets_a_warning(said):
    placeholder = FILE.replace("/dev/ttyUSB0", "${DEVICE}")
    assert "warning: f:7:11: ${...} is not replaced" in said(text=placeholder)
    assert "save the file as UTF-8" in said(text=FILE + "    title: Вестибюль\n")


def test_an_unknown_variable_is_named_with_the_nearest_known_one(said):
    meant = {
        "MQTT_SERVER": "MQTT_URL",
        "MQTT_PORT": "MQTT_URL",
        "MQTT_USER": "MQTT_USERNAME",
        "MQTT_PASWORD": "MQTT_PASSWORD",
        "mqtt_password": "MQTT_PASSWORD",
        "BASE_TOPIC": "MQTT_BASE_TOPIC",
        "WEB_HOST": "WEB_HOSTS",
        "SERIAL_PORT": "PORT",
        "MODLE": "MODEL",
    }
    log = said(**dict.fromkeys(meant, "tcp://hunter3"), EMPTY="")
    assert len(log.splitlines()) == len(meant)
    for name, known in meant.items():
        assert f"unknown variable SICP2MQTT_{name}; did you mean SICP2MQTT_{known}?" in log


def test_an_unknown_variable_is_named_when_the_file_fails_for_lack_of_it(said):
    log = said(text="chains: {port: /a}", status=2, MQTT_SERVER="localhost")
    assert "no broker is given" in log and "unknown variable SICP2MQTT_MQTT_SERVER" in log


def test_a_secret_that_became_part_of_a_name_is_not_shown(said):
    assert "write SICP2MQTT_MQTT_PASSWORD=VALUE" in said(**{"MQTT_PASSWORD: hunter3": ""})


def test_the_variables_of_services_links_and_tests_get_no_warning(said):
    address = "tcp://127.0.0.1:8099"
    each = {"SERVICE_HOST": "127.0.0.1", "SERVICE_PORT": "8099", "SERVICE_PORT_HTTP": "8099"}
    each |= {"PORT_8099_TCP": address, "PORT_8099_TCP_ADDR": "127.0.0.1", "PORT_53_UDP_PORT": "53"}
    each |= {"NAME": "/node-red/sicp2mqtt", "ENV_SICP2MQTT_MQTT_PASSWORD": "hunter3"}
    others = {service + name: each[name] for service in ("", "WEB_", "1_") for name in each}
    assert said(**others, WEB_PORT=address, SOAK="1", CONFIG="f") == ""
