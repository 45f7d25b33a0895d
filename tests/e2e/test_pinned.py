"""What users' files, registries and programs rest on. A release adds files to tests/data, and
never changes one."""

import json
import re

from harness.lab import ALL_MODELS
from harness.process import ROOT, cli

DATA = ROOT / "tests/data"


def lines_of(*names):
    return {line for name in names for line in (DATA / name).read_text().splitlines()}


def cut_down(found, pinned):
    """`found` without the keys that have been added since `pinned`."""
    if isinstance(found, dict) and isinstance(pinned, dict):
        return {key: cut_down(found[key], pinned[key]) for key in found if key in pinned}
    if isinstance(found, list) and isinstance(pinned, list) and len(found) == len(pinned):
        return list(map(cut_down, found, pinned))
    return found


def test_the_second_format_of_the_configuration_keeps_its_meaning():
    found = json.loads(cli("check", "--config", DATA / "configuration-2.yaml").stdout)
    pinned = json.loads((DATA / "configuration-2.json").read_text())
    assert cut_down(found, pinned) == pinned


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
