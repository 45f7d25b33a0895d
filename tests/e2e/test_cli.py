"""The installer's commands."""

import json
import os
import pty
import re
import subprocess

import pytest

from harness.lab import ALL_MODELS, MIXED
from harness.process import BINARY, ROOT, cli, run
from harness.vectors import vectors

COMMANDS = "run check ports scan get set id raw examine models simulate health".split()
COMMANDS += ["backup", "home-assistant"]


def test_every_command_has_help_with_an_example():
    overview = cli("--help").stdout
    for command in COMMANDS:
        assert f"  {command} " in overview
        assert f"Example:\n  sicp2mqtt {command}" in cli(command, "--help").stdout
    assert re.fullmatch(r"sicp2mqtt \d+\.\d+\.\d+\n", cli("--version").stdout)


@pytest.mark.parametrize(
    ("arguments", "hint"),
    [
        ("", "Usage"),
        ("scna", 'did you mean "scan"'),
        ("scan --prot x", "did you mean --port"),
        ("scan --port", "needs a value"),
        ("scan", "--port"),
        ("scan --port x --ids 0-5", "1 to 100"),
        ("scan --port x --baud 9601", "9600"),
        ("scan --port rfc2217://x:1", "tcp://host:port"),
        ("get --port x", "is missing"),
        ("get --port x 101", "1 to 100"),
        ("get --port x --model pa 1 mute", "cannot read"),
        ("get --port x --model lg 1", "the models are"),
        ("set --port x --model pa 1 volume -1", "0 to 100"),
        ("set --port x --model pa 1 signal normal", "only be read"),
        ("set --port x --model pa 1 factory_reset RESET", "--yes"),
        ("set --port x 000 factory_reset RESET --yes", "only power"),
        ("set --port x --model ctouch 1 volume_step 5", "cannot read volume"),
        ("set --port x --model pa 1 volume_step loud", "volume_step"),
        ("set --port x --model pa 1 source_step 1", "has no property"),
        ("id --port x 7", "--yes"),
        ("raw --port x 001PWS", "11 characters"),
        ("raw --port x 001PWRR0000", "forbid"),
        ("raw --port x FFFSIDW0070", "every display"),
        ("raw --port x FFFSIDR0070", "same Set ID"),
        ("raw --port x 000SIDW0070", "same Set ID"),
        ("raw --port x 001SIDR0070", "display's Set ID"),
        ("raw --port x FFFVOLW0500", "every display"),
        ("raw --port x 000RSTW0000", "erase the settings of every"),
        ("raw --port x 001RSTW0000", "erase the display's"),
        ("raw --port x 001RSTR0000", "erase the display's"),
        ("raw --port x 001\\x52STW0000", "erase the display's"),
        ("examine --port x", "is missing"),
        ("examine --port x 000", "1 to 100"),
        ("examine --port x 1 --power-cycle", "--yes"),
        ("examine --port x 1 --is-off", "--power-cycle"),
        ("examine --port x 1 --power-cycle --yes --settle 5", "a duration"),
        ("run --port x", "--broker"),
        ("run --broker localhost", "--port"),
        ("backup", "is missing"),
        ("backup start", "begin or end"),
        ("simulate --displays 1=pa", "--link"),
        ("simulate --link x --displays 1", "IDS=MODEL"),
        ("simulate --link x --displays 1=pa --loss 200", "0 to 100"),
    ],
)
def test_bad_arguments_exit_2_before_any_port_is_opened(arguments, hint):
    assert hint in cli(*arguments.split(), status=2).stderr


@pytest.mark.parametrize("model", MIXED.values())
def test_every_vector_works_on_the_command_line(lab, model):
    simulator = lab.simulator(f"1={model}")
    target = [*simulator.flags, "--model", model, "1"]
    for vector in vectors(model, "set"):
        cli("set", *target, vector.property, vector.value, "--yes")
        assert simulator.writes()[-1] == vector.request
    for vector in vectors(model, "get"):
        simulator.do(f"set 1 {vector.property} {vector.value}")
        shown = json.loads(cli("get", *target, vector.property, "--json").stdout)[vector.property]
        assert simulator.requests()[-1] == vector.request
        ticked = vector.property == "clock" and vector.value < shown <= simulator.do("get 1 clock")
        assert str(shown) == vector.value or ticked


def test_scan_prints_a_configuration_that_passes_check(lab):
    simulator = lab.simulator(ALL_MODELS)
    simulator.do("fault 5 delay 200ms")
    config = lab.path("scanned", ".yaml")
    config.write_text(cli("scan", *simulator.flags).stdout)
    chain = json.loads(cli("check", "--config", config).stdout)["chains"][0]
    models = ["pa-g", "pa-g", "pa-g", "dk-ts", "sirius", "ctouch"]
    assert chain["displays"] == [{"id": i, "model": model} for i, model in enumerate(models, 1)]
    found = cli("scan", "--port", simulator.port, "--ids", "4,9", "--json")
    assert found.stdout == '[{"id":4,"model":"dk-ts"}]\n' and "scanning" not in found.stderr


def test_scan_shows_progress_on_a_terminal(lab):
    ours, theirs = pty.openpty()
    command = [BINARY, "scan", "--port", lab.simulator("1=pa").port, "--ids", "1-3"]
    subprocess.run(command, stderr=theirs, stdout=subprocess.DEVNULL, check=True)
    assert b"scanning [###" in os.read(ours, 65536)


def test_silence_says_what_to_check(lab):
    simulator = lab.simulator("9=pa")
    simulator.do("unplug 9")
    for command in ("scan --ids 1-2", "get 1", "set 1 power OFF", "raw 001PWSR0000", "id"):
        message = cli(*command.split(), "--port", simulator.port, status=1).stderr
        assert all(word in message for word in ("cable", "pins 2, 3 and 5", "9600", "Set ID"))
        assert "crossed for model pa" in message


def test_get_and_set_identify_the_model(lab):
    simulator = lab.simulator("1=dk-ts,2=pa")
    port = ["--port", simulator.port]
    assert cli("set", *port, "1", "source", "dp 2").stdout == "source: DP2\n"
    assert cli("set", *port, "1", "mute", "toggle").stdout == "mute: ON\n"
    traced = cli("get", *port, "--trace", "001", "source", "mute")
    assert traced.stdout == "source: DP2\nmute: ON\n"
    assert "< 001MIS#DP2#  source is DP2" in traced.stderr
    assert json.loads(cli("get", *port, "--json", "2").stdout) == {
        "power": "ON",
        "source": "HDMI1",
        "signal": "normal",
        "volume": 30,
        "mute": None,
        "backlight": 80,
    }


def test_set_steps_a_number_within_its_range(lab):
    simulator = lab.simulator("1=dk-ts")
    target = ["set", "--port", simulator.port, "--model", "dk-ts", "1"]
    for step, volume in (("+5", 35), ("-10", 25), ("90", 100), ("-200", 0)):
        assert cli(*target, "volume_step", step).stdout == f"volume: {volume}\n"
    assert simulator.writes() == ["001VOLW0350", "001VOLW0250", "001VOLW1000", "001VOLW0000"]
    simulator.do("force 1 VOS COM#")
    assert "does not list" in cli(*target, "volume_step", "5", status=1).stderr
    own = {"name": "dk-ts", "extends": "dk-ts"}
    own["properties"] = {"volume_step": {"type": "number", "write": "VST"}}
    cli(*target, "--config", lab.config(models=[own]), "volume_step", "5", status=1)
    assert simulator.writes()[-1] == "001VSTW0050"


def test_set_broadcasts_and_wakes_a_silent_display(lab):
    simulator = lab.simulator("1-2=sirius", "--silent-standby")
    cli("set", "--port", simulator.port, "000", "power", "off")
    cli("set", "--port", simulator.port, "2", "power", "on")
    assert simulator.writes() == ["000PWRWOFF0", "002PWRW-ON0", "002PWRW-ON0"]
    assert [simulator.do(f"get {number} power") for number in (1, 2)] == ["OFF", "ON"]


def test_set_succeeds_only_if_it_happened(lab):
    flags = "--ignore-first-on", "--warm-up", "1s", "--volume-limit", "60"
    simulator = lab.simulator("1=dk-ts", *flags)
    target = ["set", "--port", simulator.port, "1"]
    cli(*target, "power", "off")
    assert "waiting for the display" in cli(*target, "power", "on").stderr
    assert simulator.do("get 1 power") == "ON"
    assert "holds 60" in cli(*target, "volume", "90", status=1).stderr


def test_raw_prints_the_reply(lab):
    port = ["--port", lab.simulator("1=sirius").port]
    frame = "001NTMW\\x0d\\x0f\\x000"
    assert cli("raw", *port, frame).stdout == frame.replace("W", "#") + "\n"
    assert cli("raw", *port, "001XYZR0000", status=1).stdout == "001XYZERROR\n"


def test_raw_guards_what_a_users_model_calls_destructive(lab):
    wipe = {"type": "action", "write": "CLR", "options": {"WIPE": "ALL"}, "destructive": True}
    config = lab.config(models=[{"name": "mine", "extends": "pa", "properties": {"wipe": wipe}}])
    for frame in ("001CLRWALL0", "001CLRR0000"):
        assert "--yes" in cli("raw", "--port", "x", "--config", config, frame, status=2).stderr


def test_raw_takes_acknowledgments_from_other_ids(lab):
    port = ["--port", lab.simulator("1=pa", "--reset-from-wildcard", "--ack-from-old-id").port]
    assert cli("raw", *port, "001RSTW0000", "--yes").stdout == "000RST#-ON#\n"
    assert cli("raw", *port, "FFFSIDW0070", "--yes").stdout == "001SID#007#\n"
    assert cli("raw", *port, "FFFSIDR0000").stdout == "007SID#007#\n"


@pytest.mark.parametrize("flags", ["--ack-from-old-id", "--ack-from-old-id --stale-ack"])
def test_id_reads_back_what_the_old_id_acknowledged(lab, flags):
    simulator = lab.simulator("3=pa", *flags.split())
    assert cli("id", *simulator.flags, "7", "--yes").stdout == "7\n"
    assert simulator.requests()[-2:] == ["FFFSIDW0070", "FFFSIDR0000"]


def test_id_fails_if_nothing_confirms_the_write(lab):
    simulator = lab.simulator("3=pa")
    command = lab.start("id", BINARY, "id", *simulator.flags, "7", "--yes")
    command.wait_for_log("making sure")
    simulator.do("force 3 SID -")
    assert command.child.wait() == 1 and "could not be read back" in command.log


def test_id_renumbers_a_lone_display(lab):
    simulator = lab.simulator("3=ctouch")
    assert cli("id", "--port", simulator.port).stdout == "3\n"
    assert cli("id", *simulator.flags, "7", "--yes").stdout == "7\n"
    assert simulator.writes() == ["FFFSIDW0070"] and simulator.do("get 7 power") == "ON"


@pytest.mark.parametrize(
    ("displays", "fault"),
    [
        ("1-2=pa", "plug 2"),
        ("1-2=pa", "fault 2 delay 100ms"),
        ("1=pa,1=pa", "plug 1"),
        ("1-2=pa", "force 2 SID -"),
    ],
    ids=["overlapping", "one after the other", "same ID", "only the scan tells"],
)
def test_id_refuses_to_renumber_a_chain(lab, displays, fault):
    simulator = lab.simulator(displays)
    simulator.do(fault)
    message = cli("id", *simulator.flags, "7", "--yes", status=1).stderr
    assert "more than one display" in message and simulator.writes() == []


def test_completion_knows_commands_and_their_options():
    script = """source "$1"; shift; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
        _sicp2mqtt; echo "${COMPREPLY[@]}" """
    complete = ["bash", "-c", script, "bash", ROOT / "config/sicp2mqtt.bash", BINARY]
    assert run(*complete, "exa").stdout == "examine\n"
    assert run(*complete, "examine", "--pow").stdout == "--power-cycle\n"
    assert run(*complete, "backup", "").stdout == "begin end\n"


def test_the_manual_has_every_command_and_every_switch_of_the_simulator():
    man_page = (ROOT / "docs/sicp2mqtt.1").read_text().replace("\\-", "-")
    for command in COMMANDS:
        assert f"\\fB{command}\\fR" in man_page
        assert f"| `{command}" in (ROOT / "docs/command-line.md").read_text()
    switches = cli("simulate", "--help").stdout.split("--seed")[1].split("--trace")[0]
    for switch in re.findall(r"^  (--\S+)", switches, re.MULTILINE):
        assert f"| `{switch}" in (ROOT / "docs/simulator.md").read_text()


def test_models_lists_models_and_values():
    assert {line.split()[0] for line in cli("models").stdout.splitlines()} == set(MIXED.values())
    assert re.search(r"source +get set +VGA, HDMI1, DisplayPort\n", cli("models", "POE").stdout)


def test_the_reference_page_has_not_drifted():
    assert (ROOT / "docs/models.md").read_text() == cli("models", "--markdown").stdout
