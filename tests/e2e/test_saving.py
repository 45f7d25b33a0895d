"""Saving on real mounts: a full disk, a read-only one, and a file that is mounted alone."""

import json
from pathlib import Path

import pytest

from harness.api import Api
from harness.manual import snippet
from harness.process import BINARY, ROOT, cli, run

CONFIG = "bridge/config"
OLD = "# Ours\nhttp: off\nstorage: off\n"
EDIT = {"op": "set", "key": "homeassistant.enabled", "value": False}
OWN_MOUNTS = ["unshare", "--user", "--map-root-user", "--mount"]


@pytest.fixture
def start_after(lab):
    """Runs a script in a folder that holds a.yaml, and then a bridge, with mounts of their own.
    Returns its API, and the folder as the bridge sees it."""
    if run(*OWN_MOUNTS, "true", check=False).returncode:
        pytest.skip("this machine allows no user namespaces")

    def start(script):
        api, folder = Api(), lab.path("folder")
        folder.mkdir()
        (folder / "a.yaml").write_text(OLD)
        command = [BINARY, "run", "--web", api.listen, "--config", folder / "a.yaml"]
        shell = ["sh", "-ec", f'{script}; exec "$@"', "sh"]
        bridge = lab.start("bridge", *OWN_MOUNTS, *shell, *command, cwd=folder)
        lab.bridges.append(bridge)
        api.wait_until_up()
        return api, Path(f"/proc/{bridge.child.pid}/root{folder}")

    return start


@pytest.mark.parametrize("free_pages", [0, 1], ids=["no room", "no room for the backup"])
def test_a_full_disk_leaves_the_file_whole(start_after, free_pages):
    api, folder = start_after('mount -t tmpfs -o nr_blocks=4 none "$PWD"; cp a.yaml "$PWD"')
    page = (folder / "a.yaml").stat().st_blksize
    (folder / "ballast").write_bytes(b"x" * page * (3 - free_pages))
    answer = api.request("PATCH", CONFIG, EDIT)
    assert answer.status == 500 and "make room" in answer.json["error"]
    assert sorted(path.name for path in folder.iterdir()) == ["a.yaml", "ballast"]
    assert (folder / "a.yaml").read_text() == OLD
    assert api.get(f"{CONFIG}/info").json["running"]["homeassistant"]["enabled"]

    (folder / "ballast").unlink()
    assert api.request("PATCH", CONFIG, EDIT).status == 200
    assert (folder / "a.yaml").read_text() == OLD + "homeassistant:\n  enabled: false\n"
    assert (folder / "a.yaml.bak").read_text() == OLD


@pytest.mark.parametrize(
    ("script", "cause"),
    [
        ("mount --bind a.yaml a.yaml", "is mounted alone"),
        ("mount --bind -o ro a.yaml a.yaml", "is mounted alone"),
        ('mount --bind -o ro "$PWD" "$PWD"', "is mounted read-only"),
        ("chmod 444 a.yaml", "chmod u+w"),
    ],
)
def test_a_file_that_cannot_be_replaced_says_how_to_mount_it(start_after, script, cause):
    api, folder = start_after(script)
    info, answer = api.get(f"{CONFIG}/info").json, api.request("PATCH", CONFIG, EDIT)
    assert (answer.status, info["writable"], answer.json["error"]) == (409, False, info["advice"])
    assert cause in info["advice"] and "-v ./config:/var/lib/sicp2mqtt" in info["advice"]
    assert [path.read_text() for path in folder.iterdir()] == [OLD] == [api.get(CONFIG).text]
    assert api.post("bridge/reload").status == 200


def test_the_manuals_edits_work_on_the_example(lab):
    api, file = Api(), lab.path("example", ".yaml")
    example = (ROOT / "config/sicp2mqtt.example.yaml").read_text()
    example = example.replace("/dev/ttyUSB0", lab.simulator("1=dk-ts").port)
    file.write_text(example)
    ours = {"SICP2MQTT_MQTT_URL": lab.url, "SICP2MQTT_HTTP_LISTEN": "off"}
    lab.run("--web", api.listen, "--config", file, env=ours)
    api.wait_until_up()
    answer = api.request("PATCH", CONFIG, snippet("docs/configuration.md", '"op": "add"'))
    assert answer.status == 200, answer.text
    [chain] = json.loads(cli("check", "--config", file).stdout)["chains"]
    names = [display.get("name") for display in chain["displays"]]
    assert names == ["Reception", "Wall tile 2", "Top right", "Wall tile 4", "Wall tile 5", "Bar"]
    comments = [line[line.index("#") :] for line in example.splitlines() if "#" in line]
    assert all(comment in file.read_text() for comment in comments)
