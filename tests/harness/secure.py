"""Certificates, and Mosquitto's listeners for TLS and WebSocket."""

from harness.process import free_port, run

WEBSOCKETS = ["protocol websockets", "socket_domain ipv4"]

# Only "openssl ca" can sign for dates in the past.
CA = """[ca]
default_ca = own
[own]
database = index
rand_serial = yes
new_certs_dir = .
default_md = sha256
policy = any
[any]
commonName = supplied
"""


def make_pki(folder):
    def make(name, *extra):
        key = ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes"]
        files = ["-keyout", f"{name}.key", "-out", f"{name}.crt", "-subj", f"/CN={name}"]
        run("openssl", "req", "-x509", "-days", "2", *key, *files, *extra, cwd=folder)

    signed = ["-CA", "ca.crt", "-CAkey", "ca.key", "-addext", "basicConstraints=CA:false"]
    make("ca")
    make("other")
    make("broker", *signed, "-addext", "subjectAltName=DNS:localhost,DNS:broker.test")
    make("by-address", *signed, "-addext", "subjectAltName=IP:127.0.0.1")
    make("bridge", *signed)
    make("expired", *signed)
    (folder / "index").touch()
    (folder / "ca.conf").write_text(CA)
    dates = ["-startdate", "20200101000000Z", "-enddate", "20200102000000Z"]
    files = ["-cert", "ca.crt", "-keyfile", "ca.key", "-in", "expired.csr", "-out", "expired.crt"]
    request = ["-key", "expired.key", "-subj", "/CN=localhost", "-out", "expired.csr"]
    run("openssl", "req", "-new", *request, cwd=folder)
    run("openssl", "ca", "-batch", "-config", "ca.conf", *dates, *files, cwd=folder)
    return folder


def passwords_file(lab, **users):
    path = lab.path("passwords")
    path.touch(0o600)
    for user, password in users.items():
        run("mosquitto_passwd", "-b", path, user, password)
    return f"password_file {path}"


def secure_broker(lab, pki, *lines, certificate="broker"):
    port = free_port()
    files = [
        f"cafile {pki}/ca.crt",
        f"certfile {pki}/{certificate}.crt",
        f"keyfile {pki}/{certificate}.key",
    ]
    lab.broker("allow_anonymous true", f"listener {port} 127.0.0.1", *files, *lines)
    return port


def assert_works(lab, env=None, **mqtt):
    client = lab.client()
    lab.bridge(lab.simulator("1=ctouch").chain(), mqtt=mqtt, env=env)
    client.wait_online("lobby/001")
    client.set("lobby/001", volume=2)
    assert len(client.discovery("sicp2mqtt_lobby_001")["components"]) > 40
