"""Who gets in. The routes come from the bridge's own table, so a new one is tested by itself."""

import itertools
import re

import pytest
import yaml

from harness.api import Api, serve
from harness.process import ROOT, run, wait_until

PASSWORD = "c0rrect hörse"
PROXY = "127.0.0.2"
SAMPLES = {"<chain>": "lobby", "<topic>": "lobby/001/state", "<command>": "lobby/001/set/volume"}
REFUSALS = {401, 403, 429}
FORGED = {
    "X-Forwarded-For": PROXY,
    "X-Real-IP": PROXY,
    "Forwarded": f"for={PROXY}",
    "X-Forwarded-Host": "localhost",
    "X-Ingress-Path": "/api/hassio_ingress/x",
    "X-Remote-User-Id": "1",
}
peers = (f"127.0.1.{1 + number // 9}" for number in itertools.count())


def routes_of(api):
    listed = api.get("/api").json
    assert len(listed) >= 10
    return [
        (route["method"], re.sub("<.*>", lambda found: SAMPLES[found[0]], route["path"]))
        for route in listed
        if route["path"] != "/page/<file>"  # test_api_page.py has these
    ]


def walk(api, routes, headers, peer=None):
    """The status of each route. Unless `peer` is given, the address changes before it could be
    slowed down for guessing."""
    return {
        route: Api(api.port, peer=peer or next(peers)).request(*route, "50", headers).status
        for route in routes
    }


def foreign_pages(api):
    origins = [
        "http://evil.test",
        "null",
        "",
        "http://127.0.0.1:1",
        f"http://{api.listen}.evil.test",
    ]
    return [
        *({"Origin": origin} for origin in origins),
        {"Origin": f"http://{api.listen}@evil.test"},
        {"Origin": "http://evil.test", "X-Forwarded-Host": "evil.test"},
        {"Referer": f"http://evil.test/http://{api.listen}/", "Sec-Fetch-Dest": "empty"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "iframe"},
        {"Sec-Fetch-Site": "same-site", "Sec-Fetch-Dest": "script"},
    ]


@pytest.mark.parametrize("password", [PASSWORD, None])
def test_no_route_is_left_open(lab, password):
    simulator = lab.simulator("1=dk-ts")
    web = {"password": password, "trusted_proxy": PROXY, "hosts": ["displays.example.org"]}
    api = serve(lab, simulator.chain(), web=web)
    api.wait_online("lobby/001")
    routes, text = routes_of(api), api.file.read_text()
    guarded = [route for route in routes if route != ("GET", "/")]

    for headers in foreign_pages(api):
        assert walk(api, routes, api.headers | headers) == dict.fromkeys(routes, 403), headers
    assert set(walk(api, routes, {"Origin": "http://evil.test"}, PROXY).values()) == {403}
    if password:
        guesses = ["", " ", password[:1], password[:-1], password + "x", password * 2]
        attempts = [
            {},
            FORGED,
            {"Host": "localhost"},
            {"Authorization": ""},
            {"Authorization": password},
            {"Authorization": f"Basic {password}"},
            {"Cookie": f"sicp2mqtt_{api.port}="},
            {"Cookie": f"sicp2mqtt_{api.port}={'0' * 32}"},
            *({"Authorization": f"Bearer {guess}"} for guess in (*guesses, password.upper())),
        ]
        for headers in attempts:
            assert walk(api, guarded, headers) == dict.fromkeys(guarded, 401), headers
        for path in ("/api/", "/%61pi", "/api/x/../bridge/models", "/api/nothing?password=x"):
            assert Api(api.port).get(path).status == 401
    else:
        for host in ("evil.test", "localhost.evil.test", "127.0.0.1.evil.test", "example.org", ""):
            for headers in ({}, {"Origin": f"http://{host}"}, FORGED):
                assert set(walk(api, routes, headers | {"Host": host}).values()) == {403}, host
    assert not simulator.writes() and api.file.read_text() == text

    def admitted(headers, peer=None):
        return not {404, 405, *REFUSALS} & set(walk(api, routes, headers, peer).values())

    for host in (api.listen, "LOCALHOST:1", "[::1]:8099", "displays.example.org."):
        assert admitted(api.headers | {"Host": host})
        assert admitted(api.headers | {"Host": host, "Origin": f"http://{host}"})
    assert admitted(api.headers | {"Origin": "https://displays.example.org"})
    assert admitted({"Host": "home.test:8123", "Origin": "http://home.test:8123"}, PROXY)
    assert admitted({"X-Forwarded-Host": "home.test", "Origin": "https://home.test"}, PROXY)
    assert not password or admitted(api.headers | {"Host": "any.test"})
    assert simulator.writes()[0] == "001VOLW0500"


def test_the_page_is_open_to_links_and_no_answer_to_other_sites(lab):
    api = serve(lab, web={"password": PASSWORD})
    link = {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert Api(api.port).get("/", link).status == 200
    assert api.get("bridge/info", link).status == 403
    preflight = {"Origin": "http://evil.test", "Access-Control-Request-Method": "PUT"}
    for answer in (
        api.get("/"),
        api.get("bridge/events"),
        api.request("OPTIONS", "", "", preflight),
    ):
        assert not [name for name in answer.headers if name.startswith("Access-Control")]
        assert answer.headers["X-Content-Type-Options"] == "nosniff"
    assert api.get("bridge/info").headers["Cache-Control"] == "no-store"


def test_guessing_is_slowed_down_for_the_guesser_alone(lab):
    api = serve(lab, web={"password": PASSWORD})
    cookie = log_in(api)
    assert {Api(api.port).get("login").status for _ in range(20)} == {401}
    guesser = Api(api.port, "wrong guess")
    assert [guesser.get("login").status for _ in range(11)] == [401] * 10 + [429]
    answer = api.get("login")
    assert answer.status == 429 and 1 <= int(answer.headers["Retry-After"]) <= 10
    assert Api(api.port).get("login", cookie).status == 200
    assert Api(api.port, PASSWORD, "127.0.0.3").get("login").status == 200
    api.bridge.wait_for_log("127.0.0.1 keeps giving a wrong password")
    assert "wrong guess" not in api.bridge.log


def test_changing_addresses_gains_a_guesser_little(lab):
    api = serve(lab, web={"password": PASSWORD})
    statuses = [Api(api.port, "x", f"127.0.2.{last}").get("login").status for last in range(1, 101)]
    assert statuses.count(401) + statuses.count(429) == 100 and statuses[-1] == 429


def log_in(api):
    cookie, *attributes = api.post("login").headers["Set-Cookie"].split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(attributes) and PASSWORD not in cookie
    return {"Cookie": f"theme=dark; {cookie}; other=1"}


def test_a_login_stands_for_the_password_until_it_is_ended(lab):
    api = serve(lab, web={"password": f" {PASSWORD} ", "trusted_proxy": PROXY})
    browser, first, second = Api(api.port), log_in(api), log_in(api)
    assert [api.get("login").json["by"], browser.get("login", first).json["by"]] == [
        "password",
        "login",
    ]
    proxied = Api(api.port, peer=PROXY).post("login")
    assert proxied.json["by"] == "proxy" and "Set-Cookie" not in proxied.headers
    assert (
        "Secure" in api.post("login", "", {"Origin": f"https://{api.listen}"}).headers["Set-Cookie"]
    )
    assert browser.post("bridge/reload", "", first | {"Origin": "http://evil.test"}).status == 403
    with browser.stream(headers=first) as stream:
        assert "Max-Age=0" in browser.request("DELETE", "login", "", first).headers["Set-Cookie"]
        wait_until(lambda: stream.ended)
    assert browser.get("login", first).status == 401
    assert browser.get("login", second).status == 200


def rewrite_web(api, **web):
    api.file.write_text(yaml.safe_dump({"web": web}))


def test_a_new_password_ends_logins_and_streams_at_once(lab):
    api = serve(lab, web={"password": PASSWORD})
    browser, cookie = Api(api.port), log_in(api)
    with api.stream() as script, browser.stream(headers=cookie) as page:
        rewrite_web(api, listen=api.listen, password=PASSWORD, trusted_proxy=PROXY)
        assert api.post("bridge/reload").status == 200
        page.wait_for("bridge/info", reloads=1)
        assert Api(api.port, peer=PROXY).get("login").status == 200
        rewrite_web(api, listen=api.listen, password="another")
        assert api.post("bridge/reload").status == 200
        wait_until(lambda: script.ended and page.ended)
    assert api.get("login").status == browser.get("login", cookie).status == 401
    assert Api(api.port, peer=PROXY).get("login").status == 401
    assert Api(api.port, "another").get("login").status == 200


def test_turning_the_api_off_does_not_drop_its_password_before_the_restart(lab):
    api = serve(lab, web={"password": PASSWORD})
    api.file.write_text(lab.config({"port": "/nonexistent"}).read_text())
    assert api.post("bridge/reload").json["restart"] == ["web.listen", "web.password"]
    assert Api(api.port).get("login").status == 401


def test_beyond_loopback_there_is_always_a_password(lab):
    shim = lab.path("any_address", ".so")
    run("cc", "-D_GNU_SOURCE", "-shared", "-fPIC", "-o", shim, ROOT / "tests/e2e/any_address.c")
    env = {"LD_PRELOAD": str(shim), "ASAN_OPTIONS": "verify_asan_link_order=0"}
    api = Api()
    api.file, everywhere = lab.path("bridge", ".yaml"), f"0.0.0.0:{api.port}"
    rewrite_web(api, listen=everywhere)
    bridge = lab.run("--config", api.file, env=env)

    def made_up(count):
        bridge.wait_for_log("#password=", count)
        return re.findall(rf"http://localhost:{api.port}/#password=(\w{{32}})\b", bridge.log)[-1]

    first = made_up(1)
    assert api.get("bridge/info").status == 401 and "log" in api.get("login").json["error"]
    rewrite_web(api, listen=api.listen)
    assert Api(api.port, first).post("bridge/reload").json["restart"] == ["web.listen"]
    assert api.get("bridge/info").status == 401
    rewrite_web(api, listen=everywhere, password=PASSWORD)
    assert Api(api.port, first).post("bridge/reload").status == 200
    assert Api(api.port, first).get("login").status == 401
    rewrite_web(api, listen=everywhere)
    assert Api(api.port, PASSWORD).post("bridge/reload").status == 200
    second = made_up(2)
    assert second != first and Api(api.port, second).get("login").status == 200
    recent = Api(api.port, second).get("bridge/log").text
    assert recent.count("one was made up") == 2
    assert not [secret for secret in (first, second, PASSWORD, "#password") if secret in recent]
    bridge.stop()
    assert bridge.log.count(first) == bridge.log.count(second) == 1


def test_the_monitoring_port_has_no_api(lab):
    monitoring = Api()
    serve(lab, http={"listen": monitoring.listen})
    assert monitoring.get("/health").text == "ok\n"
    assert monitoring.get("bridge/info").status == monitoring.get("/").status == 404
    assert monitoring.post("bridge/reload").status == 405
