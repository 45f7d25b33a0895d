"""`sicp2mqtt home-assistant`. tests/ecosystem loads what it prints into the real thing."""

import json
import re

import pytest
import yaml

from harness.lab import ALL_MODELS
from harness.process import ROOT, cli

EXAMPLE = ROOT / "config/sicp2mqtt.example.yaml"
ENTITY_ID = r"\b(?:binary_sensor|button|event|number|select|sensor|switch)\.\w+"
ACTIONS = r"action: \S+"


def chain(*displays, name="lobby"):
    return {"name": name, "port": f"/dev/{name}"} | ({"displays": [*displays]} if displays else {})


def printed(config, *words, status=0):
    return cli("home-assistant", *words, "--config", config, status=status)


def cards_in(node):
    if isinstance(node, list):
        return [card for item in node for card in cards_in(item)]
    inner = [cards_in(node.get(key, [])) for key in ("views", "sections", "cards")]
    return [node, *(card for cards in inner for card in cards)]


def test_the_shipped_files_are_its_output_for_the_example():
    folder = ROOT / "config/home-assistant"
    package, dashboard = (folder / f"{name}.yaml" for name in ("media_player", "dashboard"))
    assert printed(EXAMPLE, "package").stdout == package.read_text()
    assert printed(EXAMPLE, "dashboard").stdout == dashboard.read_text()
    both = printed(EXAMPLE)
    assert (both.stdout, both.stderr) == (f"{package.read_text()}---\n{dashboard.read_text()}", "")


def test_it_names_only_entities_that_the_bridge_announces_and_only_built_in_cards(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator(ALL_MODELS)
    wall = {"name": "wall", "displays": ["4-5"], "wall": {"columns": 2, "rows": 1}}
    groups = [wall, {"name": "all", "displays": ["1-6"]}]
    config = lab.config(simulator.chain(title="Café 2"), groups=groups)
    lab.run("--config", config)
    devices = ["lobby", "group_wall", "group_all", *(f"lobby_00{n}" for n in range(1, 7))]
    announced = [
        entity["default_entity_id"]
        for device in devices
        for entity in client.discovery(f"sicp2mqtt_{device}")["components"].values()
    ]
    assert len(set(announced)) == len(announced)

    text = printed(config).stdout
    used = set(re.findall(ENTITY_ID, re.sub(ACTIONS, "", text)))
    assert len(used) > 100 and used <= set(announced)
    package, dashboard = yaml.safe_load_all(text)
    players = {player["default_entity_id"] for player in package["template"][0]["media_player"]}
    assert len(players) == 8 and players == set(re.findall(r"entity: (media_player\.\w+)", text))
    kinds = {card["type"] for card in cards_in(dashboard["views"])}
    assert kinds == {"sections", "grid", "heading", "tile", "markdown"}
    links = set(re.findall(r"navigation_path: ([\w-]+)", text))
    assert links == {view["path"] for view in dashboard["views"]} - {"overview"}


@pytest.mark.parametrize("name", ["a: 'b' \"c\" #\\", "大厅", "📺", "123", "null", "a\u2028b"])
def test_any_name_stays_text_and_gives_an_entity_id(lab, name):
    config = lab.config(chain({"id": 1, "model": "pa", "name": name, "area": name}))
    package, dashboard = yaml.safe_load_all(printed(config).stdout)
    (player,) = package["template"][0]["media_player"]
    assert player["name"] == f"{name} player"
    assert re.fullmatch(r"media_player\.[a-z0-9]+(_[a-z0-9]+)*", player["default_entity_id"])
    overview, view = dashboard["views"]
    assert view["title"] == overview["sections"][0]["cards"][0]["heading"] == name
    older = yaml.safe_load(printed(config, "package", "--universal").stdout)
    looks = older["homeassistant"]["customize"]
    assert looks == {player["default_entity_id"]: {"friendly_name": f"{name} player"}}


def test_names_that_are_spelt_alike_get_their_own_entities_and_views(lab):
    names = ["Café", "cafe", "Hall 1", "hall-1", "Lobby display 6", None, "📺", "🎬"]
    displays = [
        {"id": number, "model": "pa"} | ({"name": name} if name else {})
        for number, name in enumerate(names, 1)
    ]
    package, dashboard = yaml.safe_load_all(printed(lab.config(chain(*displays))).stdout)
    players = package["template"][0]["media_player"]
    assert len({player["default_entity_id"] for player in players}) == len(names)
    assert len({view["path"] for view in dashboard["views"]}) == len(names) + 1


def test_the_registry_gives_the_ids_that_a_user_has(lab):
    registry = lab.path("registry")
    entries = [{"unique_id": "sicp2mqtt_lobby_001_power", "entity_id": "switch.mine"}]
    registry.write_text(json.dumps({"data": {"entities": entries}}))
    plain, own = printed(EXAMPLE).stdout, printed(EXAMPLE, "--registry", registry).stdout
    assert own == re.sub(r"switch\.reception\b", "switch.mine", plain) != plain


def test_what_only_a_scan_would_find_is_named_with_the_cure(lab):
    done = printed(lab.config(chain()), status=2)
    assert not done.stdout and "lists no display" in done.stderr and "sicp2mqtt scan" in done.stderr
    done = printed(lab.config(chain({"id": 1}), chain(name="hall")))
    assert "hall is scanned" in done.stderr and "lobby/001 names no model" in done.stderr
    assert "switch.lobby_display_1" in done.stdout and "select." not in done.stdout


def test_bad_input_prints_nothing_and_names_the_cure(lab):
    off = lab.config(chain({"id": 1}), homeassistant={"enabled": False})
    for config, words, hint in [
        (EXAMPLE, ["packages"], "name package, dashboard"),
        (EXAMPLE, ["--registry", EXAMPLE], "it is no entity registry"),
        (EXAMPLE, ["--registry", lab.folder], "Is a directory"),
        (EXAMPLE, ["--registry", lab.path("absent")], "core.entity_registry"),
        (off, [], "set homeassistant.enabled to true"),
    ]:
        done = printed(config, *words, status=2)
        assert hint in done.stderr and not done.stdout
