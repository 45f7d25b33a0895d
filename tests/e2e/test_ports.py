"""Real kinds of port, and what happens to them."""

import errno
import fcntl
import grp
import os
import shutil
import socket
import sys
import tempfile
import termios
from pathlib import Path

import pytest

from harness.api import serve
from harness.lab import QUICK_POLLS
from harness.manual import snippet
from harness.process import BINARY, cli, free_port, is_listening, run, wait_until
from harness.usb import USB_ADAPTER, on_machine, with_modem_lines


def open_terminals(process):
    links = Path(f"/proc/{process.child.pid}/fd").iterdir()
    return [target for target in map(os.path.realpath, links) if target.startswith("/dev/pts")]


def test_an_adapter_that_is_pulled_returns_as_another_device(lab):
    client, simulator, bridge = lab.up("1=dk-ts")
    simulator.kill()
    client.wait("lobby/status", "offline")
    client.wait("lobby/001/status", "offline")
    assert client.state("lobby/001")["power"] is None
    assert open_terminals(bridge) == []
    os.unlink(simulator.port)
    lab.simulator("1=dk-ts", "--link", simulator.port)
    client.wait_online("lobby", "lobby/001")
    client.set("lobby/001", volume=3)


def test_a_symlink_that_moves_is_followed(lab):
    client, old, bridge = lab.up("1=dk-ts")
    new = lab.simulator("1=dk-ts", "--link", old.port)
    bridge.wait_for_log("opened", count=2)
    client.set("lobby/001", volume=3)
    assert (old.writes(), new.writes()) == ([], ["001VOLW0030"])


def test_a_port_that_is_absent_at_start_is_logged_once_and_awaited(lab):
    lab.broker()
    client, link = lab.client(), lab.folder / "late"
    bridge = lab.bridge({"name": "lobby", "port": str(link), "model": "pa", "displays": [1]})
    client.wait("lobby/status", "offline")
    client.wait("lobby/001/status", "offline")
    client.document("lobby/stats")  # which takes 10 s, and so ten attempts to open the port
    assert bridge.log.count("No such file") == 1 and len(bridge.log.splitlines()) <= 4
    assert bridge.status("voluntary_ctxt_switches") < 200
    lab.simulator("1=pa", "--link", link)
    client.wait_online("lobby", "lobby/001")


OTHER_USER = {"user": 65534, "group": 65534, "extra_groups": []} if os.geteuid() == 0 else {}
as_root = pytest.mark.skipif(not OTHER_USER, reason="it takes root to be two users")


@pytest.fixture
def public_binary():
    """A copy that OTHER_USER may run."""
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, 0o755)
        yield shutil.copy(BINARY, folder)


@pytest.mark.parametrize(
    ("group", "mode", "advice"),
    [
        pytest.param(
            "plugdev",
            0o660,
            ["SupplementaryGroups=plugdev", "--group-add {}", "usermod -aG plugdev"],
            marks=as_root,
        ),
        pytest.param("root", 0o660, ["udev rule", "--group-add 0"], marks=as_root),
        (None, 0o000, ["Its group may not use it", "udev rule"]),
    ],
)
def test_a_port_that_may_not_be_opened_is_explained(lab, public_binary, group, mode, advice):
    device = os.path.realpath(lab.simulator("1=pa").port)
    os.chown(device, -1, grp.getgrnam(group).gr_gid if group else -1)
    os.chmod(device, mode)
    done = run(public_binary, "get", "--port", device, "1", check=False, cwd="/", **OTHER_USER)
    assert done.returncode == 1
    for part in (device, "permission denied", "in the groups", *advice):
        assert part.format(os.stat(device).st_gid) in done.stderr
    assert ("usermod" in done.stderr) == (group == "plugdev")


@pytest.mark.parametrize(
    ("port", "cure"),
    [
        ("ttyUSB0", "as /dev/ttyUSB0"),
        ("127.0.0.1", "as tcp://host:4001"),
        ("/", "not a serial"),
        ("/dev/serial/by-path/absent", "into that socket"),
    ],
)
def test_a_port_that_is_half_given_is_explained(port, cure):
    assert cure in cli("get", "--port", port, "1", status=1).stderr


def test_each_fault_of_a_port_has_its_code(lab):
    held, pulled, plain = lab.simulator("1=pa"), lab.simulator("1=pa"), lab.path("plain")
    plain.touch()
    terminal = os.open(held.port, os.O_RDWR | os.O_NOCTTY)
    fcntl.flock(terminal, fcntl.LOCK_EX)
    ports = {
        "port_missing": lab.path("absent"),
        "port_not_serial": plain,
        "port_busy": held.port,
        "port_refused": f"tcp://127.0.0.1:{free_port()}",
    }
    chains = [held.chain(name=code, port=str(port)) for code, port in ports.items()]
    api = serve(lab, pulled.chain(), *chains)
    with api.stream() as stream:
        for code in ports:
            stream.wait_for(f"{code}/port", fault_code=code)
        stream.wait("lobby/status", "online")
        assert "fault_code" not in api.get("lobby/port").json
        pulled.stop()
        stream.wait_for("lobby/port", fault_code="port_missing")
        assert "port_lost" in [port.get("fault_code") for port in stream.history("lobby/port")]
    os.close(terminal)


def other_user_can_open(device):
    script = "import os, sys; os.open(sys.argv[1], os.O_RDWR | os.O_NOCTTY)"
    done = run(sys.executable, "-c", script, device, check=False, cwd="/", **OTHER_USER)
    assert done.returncode == 0 or f"[Errno {errno.EBUSY}]" in done.stderr
    return done.returncode == 0


@as_root
def test_a_program_that_knows_no_lock_is_kept_out_too(lab):
    client, simulator, bridge = lab.up("1=pa")
    device = os.path.realpath(simulator.port)
    os.chmod(device, 0o666)
    assert not other_user_can_open(device)
    bridge.kill()
    client.wait("bridge/status", "offline")
    bridge = lab.bridge(simulator.chain())
    bridge.wait_for_log("opened")
    assert not other_user_can_open(device)
    bridge.stop()
    assert other_user_can_open(device)


def test_a_killed_bridge_does_not_lock_its_user_out_of_a_pseudo_terminal(lab, public_binary):
    lab.broker()
    device = os.path.realpath(lab.simulator("1=pa").port)
    os.chmod(device, 0o666)
    for _ in range(2):
        flags = ["--port", device, "--broker", lab.url, "--config", "/dev/null"]
        bridge = lab.run(*flags, binary=public_binary, cwd="/", **OTHER_USER)
        bridge.wait_for_log("opened")
        bridge.kill()


def test_a_port_that_a_terminal_program_has_claimed_is_left_to_it(lab):
    simulator = lab.simulator("1=pa")
    cli("get", "--port", simulator.port, "--model", "pa", "1", "power")
    terminal = os.open(simulator.port, os.O_RDWR | os.O_NOCTTY)
    fcntl.ioctl(terminal, termios.TIOCEXCL)
    for _ in range(2):
        assert "is in use by" in cli("get", "--port", simulator.port, "1", status=1).stderr
    os.close(terminal)


def test_a_port_that_a_bridge_holds_is_explained(lab):
    client, simulator, bridge = lab.up("1=pa")
    message = cli("scan", "--port", simulator.port, status=1).stderr
    assert "running sicp2mqtt bridge" in message and str(bridge.child.pid) in message
    client.set("lobby/001", volume=1)


def up_with_a_rival(lab):
    """Also returns a descriptor of the port, opened before the bridge could lock others out."""
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    rival = os.open(simulator.port, os.O_RDWR | os.O_NOCTTY)
    bridge = lab.bridge(simulator.chain(poll=QUICK_POLLS))
    client.wait_online("lobby/001")
    return client, bridge, rival


def test_a_port_that_another_program_has_changed_is_set_up_again(lab):
    client, bridge, rival = up_with_a_rival(lab)
    ours = termios.tcgetattr(rival)
    run("stty", "sane", "57600", "crtscts", "ixon", stdin=rival)
    bridge.wait_for_log("the port is set up again")
    for change in ("57600 baud", "hardware flow control", "echo", "canonical mode"):
        assert change in bridge.log
    assert termios.tcgetattr(rival) == ours
    client.set("lobby/001", volume=3)
    assert client.history("lobby/001/status") == ["online"] and "cable" not in bridge.log
    os.close(rival)


def test_a_port_whose_output_another_program_has_suspended_works_again(lab):
    client, bridge, rival = up_with_a_rival(lab)
    termios.tcflow(rival, termios.TCOOFF)
    bridge.wait_for_log("opened", count=2)
    client.wait_online("lobby", "lobby/001")
    client.set("lobby/001", volume=3)
    os.close(rival)


def test_a_program_that_takes_the_replies_is_named(lab):
    _, bridge, rival = up_with_a_rival(lab)
    thief = lab.start("thief", "bash", "-c", f"exec cat <&{rival} >/dev/null", pass_fds=[rival])
    os.close(rival)
    bridge.wait_for_log(f"cat (process {thief.child.pid}) has that port open too")


@as_root
def test_a_program_that_takes_the_replies_is_noticed_though_it_cannot_be_seen(lab, public_binary):
    device = os.path.realpath(lab.simulator("1=dk-ts").port)
    os.chmod(device, 0o666)
    lab.start("thief", "sh", "-c", f"exec cat <{device} >/dev/null")
    flags = ["--port", device, "--ids", "1", "--model", "dk-ts", "--config", "/dev/null"]
    bridge = lab.run(*flags, "--broker", lab.url, binary=public_binary, cwd="/", **OTHER_USER)
    bridge.wait_for_log("another program is reading that port")


def with_usb_adapter(lab, simulator, *arguments, **options):
    """Runs sicp2mqtt where /dev/ttyUSB0 is known to sysfs, and leads to the simulator."""
    script = f'ln -sf {os.path.realpath(simulator.port)} "$UMOCKDEV_DIR/dev/ttyUSB0"; exec "$@"'
    machine = [*on_machine(lab, USB_ADAPTER), "sh", "-ec", script, "sh", *with_modem_lines(lab)]
    return run(*machine, BINARY, *arguments, env={"LIBSERIALPORT_DEBUG": "1"}, **options)


def test_a_usb_adapter_goes_through_libserialport(lab):
    simulator = lab.simulator("1=sirius")
    done = with_usb_adapter(
        lab, simulator, "set", "--port", "/dev/ttyUSB0", "1", "on_time", "13:15"
    )
    assert simulator.writes() == ["001NTMW\\x0d\\x0f\\x000"]
    assert "sp_nonblocking_write" in done.stderr and "sp_nonblocking_read" in done.stderr
    assert "/dev/ttyUSB0  FTDI  FT232R USB UART" in with_usb_adapter(lab, simulator, "ports").stdout


def test_a_failure_of_the_library_is_not_blamed_on_an_older_one(lab, monkeypatch):
    simulator = lab.simulator("1=pa")
    for stale in (0, errno.ENOENT):
        monkeypatch.setenv("STALE_ERRNO", str(stale))
        done = with_usb_adapter(lab, simulator, "id", "--port", "/dev/ttyUSB0", check=False)
        assert "cannot open /dev/ttyUSB0: it cannot be set up as a serial port" in done.stderr


def start_ser2net(lab, port, simulator, kick=True):
    config = lab.path("ser2net", ".yaml")
    documented = (
        snippet("docs/wiring.md", "accepter")
        .replace("4001", f"127.0.0.1,{port}")
        .replace(",/dev/ttyUSB0", f"(nouucplock),{os.path.realpath(simulator.port)}")
        .replace("kickolduser: true", f"kickolduser: {str(kick).lower()}")
        .replace("options: {", "options: {banner: *greeting, ")
    )
    config.write_text('define: &greeting "\\r\\nWelcome to port 1\\r\\n"\n' + documented)
    server = lab.start("ser2net", "ser2net", "-n", "-d", "-c", config, "-P", lab.path("pid"))
    wait_until(lambda: is_listening(port))
    return server


def test_a_real_ser2net_that_greets_and_reboots(lab):
    lab.broker()
    client, simulator, port = lab.client(), lab.simulator("1=sirius"), free_port()
    server = start_ser2net(lab, port, simulator)
    api = serve(lab, simulator.chain(port=f"tcp://127.0.0.1:{port}", poll=QUICK_POLLS), broker=True)
    client.wait_online("lobby/001")
    client.set("lobby/001", on_time="13:15")
    simulator.do("fault 1 delay 250ms")
    client.publish("lobby/001/set/volume", "9")
    wait_until(lambda: "001VOLW0090" in simulator.writes())
    server.kill()
    client.wait("lobby/status", "offline")
    simulator.do("fault 1 delay 0")
    start_ser2net(lab, port, simulator)
    client.wait_online("lobby", "lobby/001")
    client.wait_state("lobby/001", volume=9, on_time="13:15:00")
    assert len(client.results("lobby/001")) == 2
    assert api.get("lobby/stats").json["noise"] >= len("Welcome to port 1")


def test_a_connection_that_dies_without_closing_is_dialled_again(lab):
    lab.broker()
    client = lab.client()
    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"127.0.0.1:{server.getsockname()[1]}"
        lab.bridge({"name": "lobby", "port": f"tcp://{address}", "model": "pa", "displays": [1]})
        dead, _ = server.accept()
    with dead:
        client.wait("lobby/001/status", "offline")
        lab.simulator("1=pa", "--listen", address)
        client.wait_online("lobby/001")
    assert client.history("lobby/status") == ["online"]


def test_a_noisy_echoing_lossy_line_still_does_its_job(lab):
    client, simulator, _ = lab.up("1-2=dk-ts", "--echo", "--noise", "50", "--loss", "3")
    for volume in range(20):
        client.set("lobby/002", volume=volume)
        assert client.state("lobby/002")["volume"] == int(simulator.do("get 2 volume")) == volume
    assert client.history("lobby/001/status") == ["online"]
