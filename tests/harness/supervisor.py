"""A stand-in for what an app may ask of Home Assistant's Supervisor, and the app's settings."""

import json
import secrets
import threading
from contextlib import suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import yaml

from harness.process import ROOT, free_port

APP = yaml.safe_load((ROOT / "config.yaml").read_text())
SLUG = f"0a1b2c3d_{APP['slug']}"
INGRESS = "127.0.0.2"
USERNAME = "supplied-user"


class Supervisor(ThreadingHTTPServer):
    """`service` is what the broker's app has registered, if any. `answer` replaces every answer
    with those bytes, and while `awake` is clear, all of them wait."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.token = secrets.token_hex(56)
        self.service = None
        self.answer = None
        self.awake = threading.Event()
        self.awake.set()
        self.paths = []
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def close(self):
        self.awake.set()
        self.shutdown()
        self.server_close()

    def offer(self, port, password=None, **more):
        login = {"username": USERNAME, "password": password} if password else {}
        where = {"host": "127.0.0.1", "port": port, "ssl": False, "protocol": "3.1.1"}
        self.service = where | login | {"addon": "core_mosquitto"} | more

    def environment(self, api):
        """The app's, with each address moved to loopback."""
        moved = {
            "SICP2MQTT_SUPERVISOR": f"127.0.0.1:{self.server_port}",
            "SICP2MQTT_WEB_LISTEN": api.listen,
            "SICP2MQTT_WEB_TRUSTED_PROXY": INGRESS,
        }
        assert APP["environment"].keys() == {*moved, "SICP2MQTT_CONFIG"}
        own = {"SUPERVISOR_TOKEN": self.token, "SICP2MQTT_HTTP_LISTEN": f"127.0.0.1:{free_port()}"}
        return APP["environment"] | moved | own


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.paths.append(self.path)
        self.server.awake.wait()
        with suppress(ConnectionError):
            if self.server.answer is None:
                self.send(*self.look_up())
            else:
                self.wfile.write(self.server.answer)

    def look_up(self):
        if self.headers["Authorization"] != f"Bearer {self.server.token}":
            return 403, "403: Forbidden"
        if self.path == "/addons/self/info":
            data = {"slug": SLUG, "long_description": (ROOT / "README.md").read_text()}
            return 200, json.dumps({"result": "ok", "data": data})
        if self.path != "/services/mqtt":
            return 403, "403: Forbidden"
        if service := self.server.service:
            return 200, json.dumps({"result": "ok", "data": service})
        return 400, json.dumps({"result": "error", "message": "Service not enabled"})

    def send(self, status, text):
        self.send_response(status)
        self.send_header("Content-Length", str(len(text.encode())))
        self.end_headers()
        self.wfile.write(text.encode())

    def log_message(self, *_):
        pass
