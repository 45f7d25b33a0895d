"""The examples of docs/http.md, run as they stand but for their ports."""

import json
import re

from harness.api import Api, serve
from harness.manual import snippet
from harness.process import ROOT, run

PAGE = "docs/http.md"
DIRECT = {"no_proxy": "*"}


def example(api, containing):
    return snippet(PAGE, containing).replace("127.0.0.1:8099", api.listen)


def test_the_first_steps(lab):
    api, simulator = Api(), lab.simulator("1=dk-ts")
    lab.run(*example(api, "sicp2mqtt run").replace("/dev/ttyUSB0", simulator.port).split()[2:])
    api.wait_online("main/001")
    commands = example(api, "set/volume").splitlines()
    state, *results = (json.loads(run("sh", "-c", line, env=DIRECT).stdout) for line in commands)
    assert state["power"] == "ON" and [result["status"] for result in results] == ["ok", "ok"]
    assert simulator.do("get 1 volume") == "40" and simulator.do("get 1 source") == "HDMI2"

    raw = json.loads(run("sh", "-c", example(api, "main/raw"), env=DIRECT).stdout)
    assert raw == {"status": "ok", "replies": ["001PWS#-ON#"]}

    reader = lab.start("curl", "sh", "-c", f"exec {example(api, 'curl -N')}", env=DIRECT)
    for event in snippet(PAGE, "data: ").split("\n\n"):
        for part in re.split(r'(?<=":)\d+\.\d', event.strip()):
            reader.wait_for_log(part)


def test_the_set_id_example(lab):
    api = serve(lab, lab.simulator("7=pa").chain(name="main"))
    api.wait_online("main/007")
    for line in example(api, "set-id").splitlines():
        assert json.loads(run("sh", "-c", line, env=DIRECT).stdout) == {"status": "ok", "id": 7}


def test_the_configuration_example(lab):
    displays = [{"id": 1, "name": "Left"}, {"id": 2}]
    api = serve(lab, lab.simulator("1-2=dk-ts").chain(name="main", displays=displays))
    api.wait_online("main/001", "main/002")
    run("sh", "-ec", example(api, "If-Match"), env=DIRECT, cwd=lab.folder)
    names = [api.get(f"main/{number}/info").json["name"] for number in (1, 2)]
    assert names == ["Entrance", "Bar"]


def test_the_password_example_and_the_table_of_routes(lab):
    api = serve(lab, web={"password": "my secret"})
    done = run("sh", "-c", example(api, "Bearer"), env=DIRECT | {"PASSWORD": "my secret"})
    assert "version" in json.loads(done.stdout)
    documented = re.findall(r"^\| `([A-Z]+) (/\S*)` \|", (ROOT / PAGE).read_text(), re.MULTILINE)
    served = [(route["method"], route["path"]) for route in api.get("/api").json]
    assert sorted(documented) == sorted(served)
