"""A reverse proxy that treats the page as Home Assistant's ingress does."""

import re
import socket
import socketserver
import threading
from contextlib import suppress

from harness.proxy import shut

FRAMING_PAGE = """<!doctype html>
<html lang="en"><meta charset="utf-8"><title>Host</title><link rel="icon" href="data:,">
<body style="margin: 0"><iframe title="Framed page" src="{prefix}/"
    style="display: block; width: 100%; height: 100vh; border: 0"></iframe></body></html>
"""


def read_head(stream):
    """The first line, and the headers' lines with their ends."""
    lines = []
    while (line := stream.readline()).strip():
        lines.append(line.decode("latin-1"))
    return "".join(lines[:1]), "".join(lines[1:])


def without(name, headers):
    return re.sub(rf"(?im)^{name}:.*\n", "", headers)


def additions(headers, prefix):
    """The headers that Home Assistant and Supervisor add."""
    added = {
        "X-Ingress-Path": prefix,
        "X-Forwarded-For": "127.0.0.1, 127.0.0.1",
        "X-Forwarded-Host": re.search(r"(?im)^Host: *(\S*)", headers)[1],
        "X-Forwarded-Proto": "http",
        "X-Remote-User-Id": "0" * 32,
        "X-Remote-User-Name": "owner",
    }
    return "".join(f"{name}: {value}\r\n" for name, value in added.items())


def pump(stream, sink):
    """Passes on each piece as it comes. When either end leaves, the other one sees it."""
    with suppress(OSError, ValueError):
        while data := stream.read1():
            sink.sendall(data)
    shut(sink)


class Ingress(socketserver.ThreadingTCPServer):
    """Serves what is on `port` below `prefix`, which it strips, and at / a page that frames it.

    It connects from the loopback address `peer`, passes Host and Origin on as they came, and drops
    an answer's charset and Content-Encoding. `strays` has the paths that missed the prefix.
    """

    daemon_threads = True
    request_queue_size = 128

    def __init__(self, port, prefix="/api/hassio_ingress/token", peer="127.0.0.2"):
        super().__init__(("127.0.0.1", 0), Relay)
        self.upstream = ("127.0.0.1", port)
        self.prefix = prefix
        self.peer = peer
        self.port = self.server_address[1]
        self.listen = f"127.0.0.1:{self.port}"
        self.strays = []
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()


class Relay(socketserver.StreamRequestHandler):
    """One request to a connection, as the bridge has it."""

    disable_nagle_algorithm = True

    def handle(self):
        with suppress(OSError):
            line, headers = read_head(self.rfile)
            if line:
                self.route(*line.split(" ")[:2], headers)

    def route(self, method, path, headers):
        prefix = self.server.prefix
        if path.startswith(f"{prefix}/") and "../" not in path:
            headers = f"{without('Connection', headers)}{additions(headers, prefix)}"
            line = f"{method} {path.removeprefix(prefix)} HTTP/1.1\r\n"
            self.forward(f"{line}{headers}Connection: close\r\n\r\n")
        elif path == "/":
            self.answer("200 OK", FRAMING_PAGE.format(prefix=prefix))
        else:
            self.server.strays.append(path)
            self.answer("404 Not Found", "404: Not Found")

    def forward(self, head):
        with socket.socket() as upstream, upstream.makefile("rb") as answer:
            upstream.bind((self.server.peer, 0))
            if upstream.connect_ex(self.server.upstream):
                self.answer("502 Bad Gateway", "502: Bad Gateway")
                return
            upstream.sendall(head.encode("latin-1"))
            threading.Thread(target=pump, args=[self.rfile, upstream], daemon=True).start()
            try:
                line, headers = read_head(answer)
                headers = re.sub(r"(?im)^(Content-Type:[^;\r]*);[^\r]*", r"\1", headers)
                head = f"{line}{without('Content-Encoding', headers)}\r\n" if line else ""
                self.wfile.write(head.encode("latin-1"))
                pump(answer, self.connection)
            finally:
                shut(self.connection)  # or the other pump would keep rfile from being closed

    def answer(self, status, text):
        head = f"HTTP/1.1 {status}\r\nContent-Type: text/html\r\nConnection: close\r\n"
        self.wfile.write(f"{head}Content-Length: {len(text)}\r\n\r\n{text}".encode())
