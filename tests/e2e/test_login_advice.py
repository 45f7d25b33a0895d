"""A password that looks like a slip works if it is right, and is explained if it is not."""

import pytest

from harness.secure import passwords_file

ELSEWHERE = "mqtt.password_file names, or in SICP2MQTT_MQTT_PASSWORD"


@pytest.mark.parametrize(
    ("way", "password", "advice"),
    [
        ("variable", '"hunter2"', "from SICP2MQTT_MQTT_PASSWORD is in quotes"),
        ("variable", "'hunter2'", "from SICP2MQTT_MQTT_PASSWORD is in quotes"),
        ("variable", "hunter2\r", "from SICP2MQTT_MQTT_PASSWORD starts or ends with a space"),
        ("variable", "hunter2", "the password from SICP2MQTT_MQTT_PASSWORD"),
        ("password_file", '"hunter2"', "secret is in quotes"),
        ("password", "${hunter2}", ELSEWHERE),
        ("password", "$hunter2", ELSEWHERE),
        ("password", "!secret hunter2", ELSEWHERE),
    ],
)
def test_a_password_is_sent_as_it_stands(lab, way, password, advice):
    lab.broker(passwords_file(lab, literal=password, other="right"))
    client, chain = lab.client(login=("other", "right")), lab.simulator("1=pa").chain()
    (lab.folder / "secret").write_text(password)
    mqtt = {"password": {"password": password}, "password_file": {"password_file": "secret"}}
    env = {"SICP2MQTT_MQTT_PASSWORD": password} if way == "variable" else {}

    refused = lab.bridge(chain, mqtt=mqtt.get(way, {}) | {"username": "other"}, env=env)
    refused.wait_for_log(advice)
    refused.stop()
    assert "hunter2" not in refused.log and "in YAML" not in refused.log

    admitted = lab.bridge(chain, mqtt=mqtt.get(way, {}) | {"username": "literal"}, env=env)
    client.wait_online("lobby/001")
    assert "warning" not in admitted.log


def test_a_username_in_quotes_is_named(lab):
    lab.broker(passwords_file(lab, bridge="right"))
    env = {"SICP2MQTT_MQTT_USERNAME": '"bridge"', "SICP2MQTT_MQTT_PASSWORD": "right"}
    bridge = lab.bridge(lab.simulator("1=pa").chain(), env=env)
    bridge.wait_for_log("The username from SICP2MQTT_MQTT_USERNAME is in quotes")
