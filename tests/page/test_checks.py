"""The checks that the page's other tests rely on can fail, and the proxy does its job."""

import pytest

from harness.api import Api, Stream, serve
from harness.browser import until
from harness.looks import look_at


@pytest.fixture
def api(lab):
    return serve(lab)


@pytest.mark.parametrize(
    "script, complaint",
    [
        ("console.warn('careful')", "warning: careful"),
        ("setTimeout(() => { throw new Error('thrown'); })", "uncaught: Error: thrown"),
        ("void Promise.reject(new Error('rejected'))", "uncaught: Error: rejected"),
        ("document.body.setAttribute('style', 'color: red')", "Content Security Policy"),
        ("void fetch('api/nothing/here')", "status of 404"),
    ],
)
def test_a_complaint_fails_the_visit(visit, api, script, complaint):
    visit.allow_outage()
    page = visit.second_tab(visit(api))
    page.evaluate(script)
    until(page, lambda: visit.complaints)
    with pytest.raises(AssertionError, match=complaint):
        visit.leave()


def test_only_the_failures_that_were_allowed_pass(visit, api):
    page = visit(api)
    visit.allow(404)
    page.evaluate(
        "fetch('api/nothing/here').then(() => fetch('api/bridge/config', {method: 'PUT'}))"
    )
    until(page, lambda: visit.complaints)
    with pytest.raises(AssertionError, match="status of 428") as failure:
        visit.leave()
    assert "404 (" not in str(failure.value)


def test_a_request_to_another_origin_fails_the_visit(visit, lab, api):
    page, other = visit(lab.ingress(api.port)), lab.ingress(api.port)
    page.evaluate("url => fetch(url, {mode: 'no-cors'}).then(() => {})", f"http://{other.listen}/")
    with pytest.raises(AssertionError, match="another origin"):
        visit.leave()


def test_looking_finds_faults_in_each_size_and_scheme(visit, lab, api, monkeypatch, tmp_path):
    monkeypatch.setenv("SCREENSHOTS", str(tmp_path / "pictures"))
    page = visit(lab.ingress(api.port), size="narrow", scheme="dark")
    page.evaluate(
        "html => { document.body.innerHTML = html; }",
        """<style>@media (prefers-color-scheme: light) { p { color: #eee } }</style>
        <p style="width: 500px">Faint by day</p>""",
    )
    with pytest.raises(AssertionError) as failure:
        look_at(page, "faulty")
    assert "wide and light: color-contrast" in str(failure.value)
    assert 'narrow and dark: <html lang="en"> scrolls sideways' in str(failure.value)
    assert len(list((tmp_path / "pictures").glob("faulty-*.png"))) == 4
    assert page.evaluate("innerWidth == 390 && matchMedia('(prefers-color-scheme: dark)').matches")


def test_looking_reaches_into_a_frame_despite_its_policy(visit, lab, api):
    page = visit(lab.ingress(api.port))
    page.frames[1].evaluate("document.body.append(document.createElement('button'))")
    with pytest.raises(AssertionError, match="button-name"):
        look_at(page, "nameless")


def test_the_proxy_streams_from_its_own_address_and_strips_its_prefix(lab):
    simulator = lab.simulator("1=dk-ts")
    api = serve(lab, simulator.chain(), web={"password": "secret", "trusted_proxy": "127.0.0.2"})
    api.wait_online("lobby/001")
    ingress = lab.ingress(api.port, prefix="/prefix")
    outside = Api(ingress.port)
    assert outside.get("/prefix/api/login").json["by"] == "proxy"
    assert outside.get("/prefix/").headers["Content-Type"] == "text/html"
    with Stream(outside.send("GET", "/prefix/api/bridge/events")) as stream:
        stream.wait_until_complete()
        assert outside.post("/prefix/api/lobby/001/set/volume", "41").status == 200
        stream.wait_for("lobby/001/state", volume=41)
    assert outside.get("/api/login").status == 404 and ingress.strays == ["/api/login"]
    api.bridge.stop()
    assert outside.get("/prefix/").status == 502
