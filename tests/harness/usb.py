"""USB serial adapters, described for umockdev."""

from harness.process import ROOT, run

# An FTDI adapter on /dev/ttyUSB0.
USB_ADAPTER = """\
P: /devices/pci0000:00/usb1/1-1/1-1:1.0/ttyUSB0/tty/ttyUSB0
N: ttyUSB0
E: DEVNAME=/dev/ttyUSB0
E: SUBSYSTEM=tty
A: dev=188:0
L: device=../../../ttyUSB0

P: /devices/pci0000:00/usb1/1-1/1-1:1.0/ttyUSB0
E: SUBSYSTEM=usb-serial

P: /devices/pci0000:00/usb1/1-1
E: SUBSYSTEM=usb
A: busnum=1
A: devnum=2
A: idVendor=0403
A: idProduct=6001
A: manufacturer=FTDI\\n
A: product=FT232R USB UART\\n
"""


def adapter(number, *, node=None, links=(), socket=None, interface=0, port=0, **attributes):
    """The kernel's ttyUSB<number>, a CH340 unless `attributes` say otherwise.

    `node` is its name under /dev, or "" for none. `links` are under /dev/serial.
    """
    name, socket = f"ttyUSB{number}", socket or number + 1
    node = name if node is None else node
    device = f"/devices/pci0000:00/usb1/1-{socket}"
    parent = f"{device}/1-{socket}:1.{interface}"
    lines = [f"P: {parent}/{name}/tty/{name}", "E: SUBSYSTEM=tty", f"A: dev=188:{number}"]
    lines += [f"N: {node}", f"E: DEVNAME=/dev/{node}"] if node else []
    lines += [f"S: serial/{link}" for link in links]
    lines += ["", f"P: {parent}/{name}", "E: SUBSYSTEM=usb-serial", f"A: port_number={port}"]
    if port == 0:
        lines += ["", f"P: {parent}", "E: SUBSYSTEM=usb", f"A: bInterfaceNumber={interface:02}"]
    if port == interface == 0:
        attributes = {"idVendor": "1a86", "idProduct": "7523", "product": "USB Serial"} | attributes
        lines += ["", f"P: {device}", "E: SUBSYSTEM=usb"]
        lines += [f"A: {key}={value}\\n" for key, value in attributes.items()]
    return "\n".join(lines) + "\n\n"


def on_machine(lab, *devices):
    """The start of a command line that runs with these devices as all of /sys and /dev."""
    description = lab.path("machine", ".umockdev")
    description.write_text("".join(devices))
    return ["env", "ASAN_OPTIONS=verify_asan_link_order=0", "umockdev-run", "-d", description, "--"]


def with_modem_lines(lab):
    """Goes between on_machine() and a program that uses a mocked port."""
    shim = lab.path("modem_lines", ".so")
    run("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim, ROOT / "tests/e2e/modem_lines.c")
    return ["sh", "-c", f'LD_PRELOAD="{shim}:$LD_PRELOAD" exec "$@"', "sh"]
