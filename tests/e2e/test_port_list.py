"""Which ports are offered, and under which names. The links are named as udev's rules name them."""

from harness.api import Api
from harness.process import BINARY, run
from harness.usb import adapter, on_machine, with_modem_lines

CH340 = "by-id/usb-1a86_USB_Serial-if00-port0"


def socket(number, usb="usb"):
    return f"by-path/pci-0000:00:14.0-{usb}-0:{number}:1.0-port0"


def listed(lab, *devices):
    """For each device, the lines below it."""
    text = run(*on_machine(lab, *devices), BINARY, "ports").stdout
    ports = [port.split("\n  ") for port in text.rstrip().replace("\n/", "\0/").split("\0")]
    return {port[0].split()[0]: port[1:] for port in ports}


def stable(link):
    return f"stable name: /dev/serial/{link}"


def test_only_an_adapter_with_a_serial_number_of_its_own_is_offered_by_id(lab):
    ports = listed(
        lab,
        adapter(0, links=[socket(1, "usbv2"), socket(1)]),
        adapter(1, links=[socket(2), CH340]),
        adapter(2, links=[socket(3), "by-id/alone"], product="Alone"),
        adapter(3, links=[socket(4), "by-id/clone"], serial="0001"),
        adapter(4, links=[socket(5)], serial="0001"),
        adapter(5, links=[socket(6), "by-id/own"], serial="A1"),
        adapter(6, links=[socket(7)], serial="A2"),
        adapter(7, links=[socket(8), "by-id/garbled"], product="Garbled", serial="é"),
    )
    assert ports.pop("/dev/ttyUSB5") == [stable("by-id/own")]
    reasons = dict.fromkeys([0, 1, 2, 7], "has no serial number")
    reasons |= {3: "same serial number", 4: "same serial number", 6: "no name of its own"}
    for number, reason in reasons.items():
        name, note = ports[f"/dev/ttyUSB{number}"]
        assert name == stable(socket(number + 1)) and reason in note


def test_the_ports_of_one_adapter_are_not_taken_for_adapters_that_look_the_same(lab):
    assert listed(
        lab,
        adapter(0, links=[socket(1), "by-id/a"], serial="A1"),
        adapter(1, links=[socket(2), "by-id/b"], socket=1, interface=1),
        adapter(2, links=[socket(3), "by-id/c"], socket=1, port=1),
    ) == {f"/dev/ttyUSB{n}": [stable(f"by-id/{name}")] for n, name in enumerate("abc")}


def test_a_container_is_offered_the_nodes_that_it_has(lab):
    machine = on_machine(
        lab,
        adapter(0, node="", product="Not passed in"),
        adapter(1, node="ttyUSB0", product="Renamed"),
        adapter(2, node="displays/lobby", product="In a folder"),
        adapter(3, node="serial/by-id/usb-x", product="By its link", serial="A1"),
    )
    assert run(*machine, BINARY, "ports").stdout.splitlines() == [
        "/dev/ttyUSB0  Renamed",
        "/dev/displays/lobby  In a folder",
        "/dev/serial/by-id/usb-x  By its link",
        "  stable name: /dev/serial/by-id/usb-x",
    ]


def test_a_shared_name_is_not_called_stable_for_lack_of_a_better_one(lab):
    ports = listed(lab, adapter(0, links=[CH340]), adapter(1, node=""))
    [note] = ports.pop("/dev/ttyUSB0")
    assert "may swap" in note and not ports
    assert listed(lab, adapter(0, links=[CH340])) == {"/dev/ttyUSB0": [stable(CH340)]}


def test_terminals_without_hardware_are_left_out(lab):
    def terminal(parent, name, number, *lines):
        head = [f"P: /devices/{parent}/tty/{name}", f"N: {name}", f"E: DEVNAME=/dev/{name}"]
        return "\n".join([*head, "E: SUBSYSTEM=tty", f"A: dev=4:{number}", *lines, "", ""])

    ports = listed(
        lab,
        terminal("virtual", "tty1", 1),
        terminal("pnp0/00:01", "ttyS10", 74, "A: type=4"),
        terminal("platform/serial8250", "ttyS2", 66, "A: type=4"),
        terminal("platform/serial8250", "ttyS3", 67, "A: type=0"),
        terminal("platform/serial8250", "ttyS4", 68),
    )
    assert list(ports) == ["/dev/ttyS2", "/dev/ttyS10"]


def test_without_sysfs_the_usual_names_are_offered(lab):
    script = 'rm -r "$UMOCKDEV_DIR/sys/class/tty"; exec "$0" ports'
    done = run(*on_machine(lab, adapter(0), adapter(1, node="other")), "sh", "-c", script, BINARY)
    assert done.stdout == "/dev/ttyUSB0\n"


def test_a_shared_name_gets_a_warning_with_the_name_of_its_socket(lab):
    twins = adapter(0, links=[socket(1)]), adapter(1, links=[socket(2), CH340])
    own = adapter(2, links=[socket(3), "by-id/own"], serial="A1")
    command = [*on_machine(lab, *twins, own), *with_modem_lines(lab), BINARY, "id", "--port"]
    shared, unshared = (
        run(*command, f"/dev/serial/{name}", check=False).stderr for name in (CH340, "by-id/own")
    )
    assert f"share the name /dev/serial/{CH340}" in shared
    assert f"use /dev/serial/{socket(2)} as the port" in shared
    assert "by-id/own" in unshared and "share the name" not in unshared


def test_the_api_has_the_name_and_its_reason(lab):
    api = Api()
    flags = ["--web", api.listen, "--config", lab.path("bridge", ".yaml")]
    lab.start(
        "bridge", *on_machine(lab, adapter(0, links=[socket(1), CH340])), BINARY, "run", *flags
    )
    api.wait_until_up()
    [port] = api.get("bridge/ports").json
    assert port["stable_name"] == f"/dev/serial/{socket(1)}" and "USB socket" in port["note"]
