"""The bridge that one would write in an afternoon: pyserial, paho-mqtt, commands before polls.

It has the same topics, timeout and main properties as sicp2mqtt, so that one benchmark measures
both. Usage: baseline.py PORT BROKER_PORT DISPLAY_COUNT
"""

import json
import queue
import socket
import sys
import time

import paho.mqtt.client as mqtt
import serial

READS = {
    "power": "PWS",
    "source": "MIS",
    "signal": "SGS",
    "volume": "VOS",
    "mute": "MUT",
    "backlight": "DIS",
    "temperature": "TPS",
    "illuminance": "LUX",
}
WRITES = {
    "power": lambda value: f"PWRW{value:->3}0",
    "volume": lambda value: f"VOLW{int(value):03}0",
    "key": lambda value: f"RMTW{value[:3].upper()}0",
}
WORDS = {("signal", 1): "normal", ("signal", 2): "no_signal"}
ROUND_PERIOD = 2
TIMEOUT = 0.3 + 0.0135


class Baseline:
    def __init__(self, port, broker_port):
        self.line = serial.Serial(port, 9600, timeout=TIMEOUT)
        self.commands = queue.Queue()
        self.states = {}
        self.online = {}
        versions = getattr(mqtt, "CallbackAPIVersion", None)
        self.client = mqtt.Client(versions.VERSION2) if versions else mqtt.Client()
        self.client.on_message = lambda _client, _data, message: self.commands.put(message)
        self.client.connect("127.0.0.1", broker_port)
        self.client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.client.subscribe("sicp2mqtt/lobby/+/set/+")
        self.client.loop_start()
        self.client.publish("sicp2mqtt/bridge/status", "online", retain=True)

    def exchange(self, number, name, request):
        self.line.reset_input_buffer()
        self.line.write(f"\x0f{number:03}{request}\r".encode())
        if number == 0:
            time.sleep(0.0136)
            return True
        reply = self.line.read(13).decode(errors="replace")
        answered = len(reply) == 13
        topic = f"sicp2mqtt/lobby/{number:03}"
        if answered and reply[7] == "#":
            data = reply[8:12].strip("#-")
            state = self.states.setdefault(number, {})
            value = int(data) if data.isdigit() else data
            value = WORDS.get((name, value), value)
            if state.get(name) != value:
                state[name] = value
                self.client.publish(f"{topic}/state", json.dumps(state), retain=True)
        if self.online.get(number) != answered:
            self.online[number] = answered
            self.client.publish(f"{topic}/status", "online" if answered else "offline", retain=True)
        return answered

    def serve_commands(self, until=0):
        while True:
            try:
                message = self.commands.get(timeout=max(until - time.monotonic(), 0))
            except queue.Empty:
                return
            _, _, number, _, name = message.topic.split("/")
            value = message.payload.decode()
            self.exchange(int(number), name, WRITES[name](value))

    def run(self, count):
        while True:
            started = time.monotonic()
            for number in range(1, count + 1):
                for name, command in READS.items():
                    self.serve_commands()
                    if not self.exchange(number, name, f"{command}R0000"):
                        break
            self.serve_commands(until=started + ROUND_PERIOD)


if __name__ == "__main__":
    Baseline(sys.argv[1], int(sys.argv[2])).run(int(sys.argv[3]))
