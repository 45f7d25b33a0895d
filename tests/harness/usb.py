"""An FTDI adapter on /dev/ttyUSB0, described for umockdev."""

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
