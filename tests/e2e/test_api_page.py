"""How the page's files are served. What they do in a browser is tested in tests/page."""

import socket

from harness.api import Api, serve
from harness.process import ROOT

TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}
POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
    "base-uri 'none'; form-action 'none'; frame-ancestors 'self'; "
    "require-trusted-types-for 'script'; trusted-types 'none'"
)
FILES = {
    f"/{file.relative_to(ROOT)}".replace("/page/index.html", "/"): file
    for file in (ROOT / "page").rglob("*")
    if file.suffix in TYPES
}


def test_every_file_is_served_as_it_is_without_a_password(lab):
    api = serve(lab, web={"password": "secret"})
    browser = Api(api.port)
    api.bridge.wait_for_log(f"the page at http://{api.listen}/ ")
    assert "/" in FILES
    for path, file in FILES.items():
        answer = browser.get(path)
        assert answer.status == 200 and answer.text.encode() == file.read_bytes(), path
        assert answer.headers["Content-Type"] == f"{TYPES[file.suffix]}; charset=utf-8"
        assert answer.headers.get_all("Content-Security-Policy") == [POLICY]
        assert answer.headers.get_all("Cache-Control") == ["no-cache"]
        assert api.post(path).status == 405
    for path in ("/page", "/page/", "/page/index.html", "/page/none.js", "/config/properties.yaml"):
        assert browser.get(path).status == 404, path
    policies = api.get("bridge/info").headers.get_all("Content-Security-Policy")
    assert policies == ["default-src 'none'; frame-ancestors 'self'"]


def test_a_file_that_the_browser_has_is_not_sent_again(lab):
    api = serve(lab)
    tags = {path: api.get(path).headers["ETag"] for path in FILES}
    assert len(set(tags.values())) == len(FILES)
    tag = tags["/"]
    for known in (tag, f"W/{tag}", f'"other", {tag}', "*"):
        answer = api.get("/", {"If-None-Match": known})
        assert (answer.status, answer.headers["ETag"]) == (304, tag)
    assert api.get("/", {"If-None-Match": '"other"'}).status == 200
    with socket.create_connection(("127.0.0.1", api.port)) as client:
        client.sendall(
            f"GET / HTTP/1.1\r\nHost: localhost\r\nIf-None-Match: {tag}\r\n\r\n".encode()
        )
        assert client.makefile("rb").read().endswith(b"Connection: close\r\n\r\n")


def test_a_person_at_an_unknown_name_is_told_what_to_do(lab):
    answer = serve(lab).get("/", {"Host": "wall.test:8099", "Sec-Fetch-Dest": "document"})
    assert (answer.status, answer.headers["Content-Type"]) == (403, "text/plain; charset=utf-8")
    assert all(part in answer.text for part in ("wall.test", "IP address", "web.hosts"))
