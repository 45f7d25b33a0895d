"""The commands that the manual shows, run as they stand but for their ports."""

import re

from harness.manual import snippet
from harness.process import BINARY, ROOT, cli, environment, run, wait_until

ON_PATH = {"PATH": f"{BINARY.parent}:{environment()['PATH']}"}


def test_the_command_line_examples(lab):
    simulator = lab.simulator("1-2=dk-ts")
    script = snippet("docs/command-line.md", "sicp2mqtt scan")
    done = run("sh", "-ec", script.replace("/tmp/displays", simulator.port), env=ON_PATH)
    assert "{id: 2, model: dk-ts}" in done.stdout and "source: HDMI1" in done.stdout
    assert done.stdout.endswith("001PWS#OFF#\n")
    assert simulator.writes() == ["002MINWHD20", "000PWRWOFF0"]


def test_the_simulator_example(lab):
    script = snippet("docs/simulator.md", "sicp2mqtt simulate")
    link = lab.path("displays")
    lab.start("simulator", BINARY, *script.replace("/tmp/displays", str(link)).split()[1:])
    wait_until(link.exists)
    assert cli("set", "--port", link, "5", "power", "ON").stdout == "power: ON\n"


def test_every_container_that_stays_has_the_volume_for_its_database():
    pages = [*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]
    text = "".join(page.read_text() for page in pages).replace("\\\n", "")
    commands = re.findall(r"^docker run (?!--rm).*", text, re.MULTILINE)
    assert commands and all(":/var/lib/sicp2mqtt " in command for command in commands), commands


def test_the_mosquitto_commands_of_the_readme(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    lab.run("--port", simulator.port, "--broker", lab.url)
    client.wait_online("main/001")
    lines = snippet("README.md", "mosquitto_pub").splitlines()
    follow, *commands = (
        line.replace(" ", f" -h 127.0.0.1 -p {lab.broker_port} ", 1) for line in lines
    )
    reader = lab.start("reader", "sh", "-c", f"exec {follow}")
    run("sh", "-ec", "\n".join(commands))
    reader.wait_for_log('sicp2mqtt/main/001/state {"power":"OFF","source":"HDMI2"')
