"""The brokers that tests run against. BROKER picks one: mosquitto, aedes or rumqttd."""

import os
from unittest import SkipTest

NAME = os.environ.get("BROKER", "mosquitto")

# aedes is a library. It is found from AEDES_FOLDER, where scripts/test installs it.
AEDES = """import {{Aedes}} from "aedes"; import {{createServer}} from "net";
createServer((await Aedes.createBroker()).handle).listen({port}, "127.0.0.1");"""

# As in the configuration that it ships.
RUMQTTD = """id = 0
[router]
max_connections = 10010
max_outgoing_packet_count = 200
max_segment_size = 104857600
max_segment_count = 10
[v4.1]
name = "v4-1"
listen = "127.0.0.1:{port}"
next_connection_delay_ms = 1
[v4.1.connections]
connection_timeout_ms = 60000
max_payload_size = 20480
max_inflight_count = 100
dynamic_filters = true
"""


def if_mosquitto(*items):
    return items if NAME == "mosquitto" else ()


def start_mosquitto(lab, lines):
    config = lab.path("mosquitto", ".conf")
    as_root = ["user root"] if os.geteuid() == 0 else []
    lines = lines or ["allow_anonymous true"]
    config.write_text("\n".join([*as_root, f"listener {lab.broker_port} 127.0.0.1", *lines, ""]))
    broker = lab.start("mosquitto", "mosquitto", "-c", config)
    broker.wait_for_log(" running")
    return broker


def start_aedes(lab):
    script = AEDES.format(port=lab.broker_port)
    folder = os.environ["AEDES_FOLDER"]
    return lab.start("aedes", "node", "--input-type=module", "-e", script, cwd=folder)


def start_rumqttd(lab):
    config = lab.path("rumqttd", ".toml")
    config.write_text(RUMQTTD.format(port=lab.broker_port))
    return lab.start("rumqttd", "rumqttd", "--quiet", "--config", config)


def start(lab, lines):
    if NAME == "mosquitto":
        return start_mosquitto(lab, lines)
    if lines:
        raise SkipTest("it needs Mosquitto's settings")
    return {"aedes": start_aedes, "rumqttd": start_rumqttd}[NAME](lab)
