"""What users' files, registries and programs rest on. A release adds files to tests/data, and
never changes one."""

import json
import re
import shutil

from harness.api import Api, serve
from harness.lab import ALL_MODELS
from harness.process import ROOT, cli
from harness.supervisor import APP

DATA = ROOT / "tests/data"


def lines_of(*names):
    return {line for name in names for line in (DATA / name).read_text().splitlines()}


def document(name):
    return json.loads((DATA / name).read_text())


def cut_down(found, pinned):
    """`found` without the keys that have been added since `pinned`."""
    if isinstance(found, dict) and isinstance(pinned, dict):
        return {key: cut_down(found[key], pinned[key]) for key in found if key in pinned}
    if isinstance(found, list) and isinstance(pinned, list) and len(found) == len(pinned):
        return list(map(cut_down, found, pinned))
    return found


def test_the_second_format_of_the_configuration_keeps_its_meaning():
    found = json.loads(cli("check", "--config", DATA / "configuration-2.yaml").stdout)
    pinned = document("configuration-2.json")
    assert cut_down(found, pinned) == pinned


def test_the_variables_keep_their_meaning(tmp_path):
    pinned = document("variables-2.json")
    (tmp_path / "password").write_text("secret\n")
    found = json.loads(
        cli("check", "--config", "new", env=pinned["variables"], cwd=tmp_path).stdout
    )
    assert cut_down(found, pinned["meaning"]) == pinned["meaning"]


def test_supervisors_variables_still_lead_to_its_broker(lab, supervisor):
    names = document("variables-2.json")["supervisor"]
    lab.broker()
    supervisor.offer(lab.broker_port)
    address = f"127.0.0.1:{supervisor.server_port}"
    env = {names["address"]: address, names["token"]: supervisor.token}
    lab.run("--port", lab.simulator("1=pa").port, env=env)
    lab.client().wait_online("main/001")


def test_an_update_of_the_app_finds_its_file():
    """Supervisor names the app's folder and its host after the slug."""
    pinned = document("app-2.json")
    assert cut_down(APP, pinned) == pinned


def test_every_route_answers_as_it_did(lab):
    api = serve(lab, lab.simulator("1=pa").chain(), web={"password": "secret"})
    api.wait_online("lobby/001")
    with api.stream("?results=pinned") as stream:
        stream.wait_until_complete()
        for pinned in document("routes-2.json"):
            answer = api.request(*pinned["request"].split(), pinned.get("body"))
            found = answer.status, answer.headers.get_content_type()
            assert found == (pinned["status"], pinned["type"]), (pinned, answer.text)
            if "keys" in pinned:
                assert answer.json.keys() >= set(pinned["keys"].split()), pinned


def test_the_entities_unique_ids_never_change(lab):
    groups = [{"name": "wall", "displays": ["lobby/4-5"], "wall": {"columns": 2, "rows": 1}}]
    client, _, _ = lab.up(ALL_MODELS, allow_factory_reset=True, sections={"groups": groups})
    client.wait_online("lobby", "group/wall", *(f"lobby/00{number}" for number in range(1, 7)))
    found = set()
    for topic in [topic for topic in list(client.by_topic) if topic.endswith("/config")]:
        message = client.document(f"/{topic}")
        entities = message.get("components", {"": message}).values()
        found |= {entity["unique_id"] for entity in entities}
    assert found >= lines_of("unique-ids.txt", "unique-ids-2.txt")


def test_the_players_unique_ids_never_change(lab):
    chain = {"name": "hall", "port": "/dev/hall", "displays": [{"id": 7, "model": "pa"}]}
    config = lab.config(chain, groups=[{"name": "all", "displays": [7]}])
    packages = "".join(
        cli("home-assistant", "package", "--config", config, *flags).stdout
        for flags in ([], ["--universal"])
    )
    assert set(re.findall(r"unique_id: (\w+)", packages)) >= lines_of("unique-ids-package-2.txt")


def test_the_first_format_of_the_database_opens_whole(lab):
    pinned, api = document("database-1.json"), Api()
    api.file = lab.path("bridge", ".yaml")
    api.file.write_text(json.dumps(pinned["configuration"] | {"web": api.listen}))
    shutil.copy(DATA / "database-1.db", api.file.with_suffix(".db"))
    lab.run("--config", api.file, env={"TZ": pinned["zone"]})
    api.wait_until_up()
    api.wait("lobby/status", "offline")
    for path, answer in pinned["answers"].items():
        found = api.get(path)
        assert (cut_down(found.json, answer) if found.status == 200 else None) == answer, path
