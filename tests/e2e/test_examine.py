"""`examine` on a real port. tests/unit/test_examine.c has every model with every fault."""

import getpass
import json
import os
import pty
import re
import signal
import socket
import subprocess

import pytest

from harness.lab import ALL_MODELS, MIXED, QUICK_POLLS
from harness.manual import snippet
from harness.process import BINARY, TIMEOUT, cli, run, wait_until
from harness.vectors import vectors

CYCLE = ["--power-cycle", "--yes"]


def examine(simulator, *arguments, status=0):
    done = cli("examine", "--port", simulator.port, "--json", *arguments, status=status)
    report = json.loads(done.stdout)
    return report, {finding["code"] for finding in report["findings"]}


def start(lab, simulator, *arguments):
    return lab.start("examine", BINARY, "examine", "--port", simulator.port, "1", *arguments)


def test_it_sends_the_reads_of_each_manual_and_nothing_else(lab):
    simulator = lab.simulator(ALL_MODELS)
    for number, model in MIXED.items():
        before = len(simulator.frames())
        report, _ = examine(simulator, number, "--model", model)
        frames = simulator.frames()[before:]
        reads = {read["request"]: read for read in report["reads"]}
        assert {vector.request for vector in vectors(model, "get", number)} <= set(reads)
        assert {frame.text for frame in frames if frame.is_request} == set(reads)
        assert {read["reply"] for read in reads.values()} <= {frame.text for frame in frames}
        assert all(read["result"] == "answered" for read in reads.values())
    assert simulator.writes() == []


@pytest.mark.real_pace
def test_its_settings_can_be_pasted(lab):
    simulator = lab.simulator("1=dk-ts", "--min-gap", "10ms")
    simulator.do("force 1 MIS COM#")
    report = cli("examine", "--port", simulator.port, "1").stdout
    assert re.search(r"source +001MISR0000  001MIS#COM# +[\d.]+ ms  NOT LISTED", report)
    settings = re.search(r"below `port`:\n\n(.*?)\n\n", report, re.DOTALL)[1]
    config = lab.path("pasted", ".yaml")
    config.write_text(f"mqtt: {{url: '{lab.url}'}}\nchains:\n  - port: x\n{settings}\n")
    [chain] = json.loads(cli("check", "--config", config).stdout)["chains"]
    assert chain["displays"] == [{"id": 1, "model": "dk-ts"}]
    assert chain["frame_gap"] in ("5ms", "10ms", "15ms")  # a busy machine lengthens every pause


@pytest.mark.parametrize("place", [[], ["--listen", "127.0.0.1:0"]], ids=["pty", "tcp"])
def test_no_report_holds_anything_private(lab, place):
    simulator = lab.simulator("1=pa", *place)
    config = lab.config(models=[{"name": "pa-g", "extends": "pa-g", "description": "Room 101"}])
    private = [str(lab.folder), "127.0.0.1", "/dev/", "Room 101"]
    for form in ([], ["--json"]):
        report = cli("examine", "--port", simulator.port, "--config", config, "1", *form).stdout
        assert "001PWS#-ON#" in report and not any(word in report for word in private)
        assert not {getpass.getuser(), socket.gethostname()} & set(re.findall(r"[\w.-]+", report))


def test_it_shows_progress_on_a_terminal(lab):
    ours, theirs = pty.openpty()
    command = [BINARY, "examine", "--port", lab.simulator("1=pa").port, "1"]
    subprocess.run(command, stderr=theirs, stdout=subprocess.DEVNULL, check=True)
    shown = b""
    while b"5 of 5, backlight" not in shown:
        shown += os.read(ours, 65536)
    assert b"display 1: trying every read\r\n" in shown


def test_silence_gets_a_report_and_what_to_check(lab):
    port = lab.simulator("2=pa").port
    done = cli("examine", "--port", port, "1", "--model", "pa", status=1)
    assert "No read had a reply" in done.stdout and "Settings to use" not in done.stdout
    assert "crossed" in done.stderr


def test_a_display_of_no_known_model_gets_its_raw_replies(lab):
    properties = {"power": {"write": "PWR", "read": "PWS"}, "backlight": {"read": "DIS"}}
    models = [{"name": "odd", "properties": properties}]
    mute = {"name": "mute", "properties": {"power": {"write": "PWR"}}}
    config = ["--config", lab.config(models=[*models, mute])]
    simulator = lab.simulator("1=odd", *config)
    report, codes = examine(simulator, "1", *CYCLE, "--settle", "200ms")
    assert report["model"] is None and "unknown_model" in codes
    assert {"001DIS#080#", "001VOSERROR"} <= {read["reply"] for read in report["reads"]}
    assert len(simulator.writes()) == 2 and simulator.do("get 1 power") == "ON"
    report, codes = examine(simulator, "1", *config, "--model", "odd")
    assert [read["value"] for read in report["reads"]] == ["ON", 80] and not codes
    refusal = cli("examine", "--port", "x", "1", *config, "--model", "mute", status=2)
    assert "no read" in refusal.stderr


def test_a_slow_display_is_waited_for(lab):
    simulator = lab.simulator("1=pa", "--delay", "350ms")
    command = start(lab, simulator)
    command.wait_for_log("finding the least pause")
    assert command.stop() == 1
    assert "pa-g, assumed" in command.log and "too slowly" in command.log


@pytest.mark.parametrize("power", ["ON", "OFF"])
def test_a_power_cycle_records_standby_and_boot(lab, power):
    simulator = lab.simulator("1=pa", "--silent-standby", "--warm-up", "2s", "--stale-ack")
    simulator.do(f"set 1 power {power}")
    report, codes = examine(simulator, "1", *CYCLE, "--settle", "500ms")
    cycle = report["power_cycle"]
    assert simulator.do("get 1 power") == power and cycle["restored"]
    assert sorted(simulator.writes()) == ["001PWRW-ON0", "001PWRWOFF0"]
    replies = [event["reply"] for event in cycle["on"]["events"]]
    assert replies[0] == "001PWR#OFF#" and replies.count("001PWS#-ON#") == 1
    assert cycle["on"]["took_ms"] >= 1500 and report["settings"]["warm_up"] == "20s"
    assert {"silent_in_standby", "power_not_echoed"} <= codes and report["model"] == "pa-g"


@pytest.mark.parametrize(
    ("how", "power", "flags"),
    [
        (signal.SIGINT, "ON", "--cool-down 2s"),
        (signal.SIGTERM, "OFF", "--warm-up 2s --silent-warm-up"),
        (signal.SIGHUP, "ON", "--silent-standby --ignore-first-on"),
    ],
)
def test_a_signal_leaves_it_as_it_was(lab, how, power, flags):
    simulator = lab.simulator("1=pa")
    simulator.do(f"set 1 power {power}")
    for name, value in re.findall(r"--(\S+)(?: (\d\w+))?", flags):
        simulator.do(f"fault 1 {name} {value or 'on'}")
    command = start(lab, simulator, *CYCLE, "--settle", "3s")
    wait_until(simulator.writes)
    command.child.send_signal(how)
    command.child.send_signal(how)  # as `timeout` and an impatient finger do
    assert command.child.wait(TIMEOUT) == 1
    assert simulator.do("get 1 power") == power and "cut short, so this is not all" in command.log


def test_a_later_ctrl_c_gives_up_and_says_so(lab):
    simulator = lab.simulator("1=pa", "--cool-down", "10m")
    command = start(lab, simulator, *CYCLE)
    wait_until(simulator.writes)
    command.child.send_signal(signal.SIGINT)
    wait_until(lambda: simulator.writes().count("001PWRW-ON0") >= 3)
    assert command.stop(signal.SIGINT) == 1 and "LOOK AT THE DISPLAY" in command.log


def test_power_is_put_back_when_a_lost_port_returns(lab):
    link = lab.path("displays")
    simulator = lab.simulator("1=pa", "--link", link)
    command = start(lab, simulator, *CYCLE, "--settle", "2s")
    wait_until(simulator.writes)
    simulator.stop()
    command.wait_for_log("switching it on")
    simulator = lab.simulator("1=pa", "--link", link)
    assert command.child.wait(TIMEOUT) == 1 and "cut short: lost" in command.log
    assert simulator.writes() == ["001PWRW-ON0"]


def test_the_examples_of_the_manual(lab):
    simulator = lab.simulator("1=dk-ts")
    script = snippet("docs/examine.md", "report.md").replace("/dev/ttyUSB0", simulator.port)
    script = script.replace("sicp2mqtt examine", f"{BINARY} examine --settle 200ms")
    run("sh", "-ec", script, cwd=lab.folder)
    report = (lab.folder / "report.md").read_text()
    assert re.findall("^## (.*)", report, re.MULTILINE)[-3:] == [
        "Switching off",
        "Reads after OFF",
        "Switching on",
    ]


@pytest.mark.parametrize("listed", [False, True], ids=["identified", "configured"])
@pytest.mark.parametrize("cured", [False, True], ids=["symptom", "recipe"])
def test_the_recipe_that_drops_reads_which_look_like_writes(lab, listed, cured):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts,2=sirius", "--read-as-write")
    simulator.do("set 1-2 wall_position 4")
    chain = simulator.chain(poll=QUICK_POLLS)
    config = lab.config(chain if listed else chain | {"displays": ["1-2"]})
    if cured:
        config.write_text(config.read_text() + snippet("docs/adding-a-model.md", "read: null"))
    lab.run("--config", config)
    wait_until(lambda: simulator.requests().count("002DPSR0000") >= 2)
    held = [simulator.do(f"get 2 {name}") for name in ("wall_position", "off_timer", "on_timer")]
    assert held == (["4", "OFF", "OFF"] if cured else ["1", "ON", "ON"])
    if cured:
        assert simulator.do("get 1 wall_position") == "4"
        client.set("lobby/002", wall_position=3)
        client.wait_state("lobby/002", wall_position=3)
        assert not [text for text in simulator.requests() if text[3:7] in ("SDSR", "FTAR", "NTAR")]
