"""What users' registries rest on. tests/ecosystem loads the same messages into Home Assistant."""

import re

from harness.lab import ALL_MODELS
from harness.process import cli

ALWAYS = "phase identify volume_up volume_down command_failed"
# Beyond those of version 1, which are in unique-ids.txt. Add to these, and never change one.
UNIQUE_IDS = {
    "lobby": "command_failed",
    "lobby_001": f"{ALWAYS} connectivity no_signal",
    "lobby_002": f"{ALWAYS} connectivity no_signal",
    "lobby_003": f"{ALWAYS} connectivity no_signal",
    "lobby_004": f"{ALWAYS} connectivity no_signal",
    "lobby_005": f"{ALWAYS} connectivity",
    "lobby_006": f"{ALWAYS} connectivity",
    "group_wall": ALWAYS,
}


def test_the_later_unique_ids_never_change(lab):
    groups = [{"name": "wall", "displays": ["lobby/4-5"], "wall": {"columns": 2, "rows": 1}}]
    client, _, _ = lab.up(ALL_MODELS, allow_factory_reset=True, sections={"groups": groups})
    for device, keys in UNIQUE_IDS.items():
        entities = client.discovery(f"sicp2mqtt_{device}")["components"].values()
        found = {entity["unique_id"] for entity in entities}
        assert found >= {f"sicp2mqtt_{device}_{key}" for key in keys.split()}


def test_the_players_unique_ids_never_change(lab):
    chain = {"name": "hall", "port": "/dev/hall", "displays": [{"id": 7, "model": "pa"}]}
    config = lab.config(chain, groups=[{"name": "all", "displays": [7]}])
    for flags, keys in [([], ["player"]), (["--universal"], ["universal_player", "level"])]:
        package = cli("home-assistant", "package", "--config", config, *flags).stdout
        assert set(re.findall(r"unique_id: (\w+)", package)) == {
            f"sicp2mqtt_{device}_{key}" for device in ("hall_007", "group_all") for key in keys
        }
