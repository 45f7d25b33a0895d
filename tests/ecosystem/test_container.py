"""The image, really built and run, and the Compose files."""

import json
import os
import re
import shlex
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

import containers
import pytest
import yaml
from containers import PODMAN, RUN

from harness import memory
from harness.api import Api
from harness.manual import snippet
from harness.process import ROOT, cli, free_port, run, wait_until

CONFINED = ["--network", "host", "--read-only", "--read-only-tmpfs=false", "--cap-drop=ALL"]


def start(lab, *options, **variables):
    name = f"bridge-{free_port()}"
    variables["SICP2MQTT_HTTP_LISTEN"] = f"127.0.0.1:{free_port()}"
    flags = [f"--env={key}={value}" for key, value in variables.items()]
    command = [*RUN, "--name", name, *CONFINED, *flags, *options, containers.bridge_image()]
    return name, lab.start("container", *command)


def is_healthy(name):
    return run(*PODMAN, "healthcheck", "run", name, check=False).returncode == 0


def test_the_image_is_small_unprivileged_and_checks_its_health():
    image = json.loads(run(*PODMAN, "image", "inspect", containers.bridge_image()).stdout)[0]
    print(f"image size: {image['Size'] / 1e6:.1f} MB")
    assert image["Size"] < 20e6 and image["Config"]["User"] == "10001:20"
    assert "SICP2MQTT_HTTP_LISTEN=127.0.0.1:9464" in image["Config"]["Env"]
    # `check` accepts a CA file only if it is there and holds certificates.
    flags = ["check", "--port", "/x", "--broker", "mqtts://localhost"]
    bundle = "--env=SICP2MQTT_MQTT_CA_FILE=/etc/ssl/certs/ca-certificates.crt"
    run(*RUN, "--network", "none", bundle, containers.bridge_image(), *flags)


def test_the_image_has_sqlite_with_its_licence(tmp_path):
    name = run(*PODMAN, "create", containers.bridge_image()).stdout.strip()
    run(*PODMAN, "export", "--output", tmp_path / "image.tar", name)
    run(*PODMAN, "rm", name)
    files = run("tar", "-tf", tmp_path / "image.tar").stdout
    assert "/libsqlite3.so.0\n" in files and "usr/share/doc/libsqlite3-0/copyright\n" in files


def test_configured_by_environment_alone(lab):
    broker = lab.broker()
    client, simulator = lab.client(), lab.simulator("1=sirius", "--listen", "127.0.0.1:0")
    url = lab.url.replace("127.0.0.1", "localhost")
    name, container = start(
        lab, SICP2MQTT_PORT=simulator.port, SICP2MQTT_MQTT_URL=url, TZ="Asia/Kathmandu"
    )
    client.wait_online("main/001")
    container.wait_for_log("running without a database")
    before = datetime.now(ZoneInfo("Asia/Kathmandu"))
    client.set("main/001", clock="now")
    moments = [f"{before + timedelta(seconds=second):%H:%M:%S}" for second in range(-1, 30)]
    assert client.state("main/001")["clock"] in moments
    assert is_healthy(name)
    broker.stop()
    wait_until(lambda: not is_healthy(name))
    lab.broker()
    client = lab.client()
    client.wait_online()
    run(*PODMAN, "stop", name)
    assert container.child.wait(30) == 0
    client.wait("bridge/status", "offline")


def test_configured_by_a_mounted_file_with_a_device_and_its_group(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts")
    device = os.path.realpath(simulator.port)
    os.chmod(device, 0o660)
    config = lab.config(simulator.chain(port="/dev/displays"))
    mounts = [f"-v={config}:/etc/sicp2mqtt/sicp2mqtt.yaml:ro", f"-v={os.path.dirname(device)}:/pts"]
    port = {"SICP2MQTT_PORT": f"/pts/{os.path.basename(device)}"}
    group = f"--group-add {os.stat(device).st_gid}"
    _, shut_out = start(lab, *mounts, **port)
    shut_out.wait_for_log(group)
    assert shut_out.stop() == 0
    start(lab, *mounts, *group.split(), **port)
    client.wait_online("lobby/001")
    client.set("lobby/001", source="DP1")
    assert simulator.writes() == ["001MINWDP10"]


def test_a_new_volume_keeps_what_is_saved_and_a_file_in_etc_still_wins(lab):
    api, simulator = Api(), lab.simulator("1=dk-ts", "--listen", "127.0.0.1:0")
    volume = f"saved-{api.port}"
    options = [f"-v={volume}:/var/lib/sicp2mqtt", f"--env=SICP2MQTT_WEB_LISTEN={api.listen}"]
    edit = {"op": "add", "chain": "saved", "value": {"port": simulator.port}}

    def run_once(*more, chain, status=None):
        _, container = start(lab, *options, *more)
        api.wait_until_up()
        answer = status and api.request("PATCH", "bridge/config", edit)
        assert not status or answer.status == status, answer.text
        api.wait_online(f"{chain}/001")
        assert container.stop() == 0
        return answer

    run_once(chain="saved", status=200)
    run_once(chain="saved")
    edit = {"op": "set", "chain": "lobby", "key": "title", "value": "Lobby"}
    own = f"-v={lab.config(simulator.chain())}:/etc/sicp2mqtt/sicp2mqtt.yaml:ro"
    assert "mounted alone" in run_once(own, chain="lobby", status=409).json["error"]
    run(*PODMAN, "volume", "rm", "--force", volume)


def follow_the_manual(lab, containing, name):
    """Its container and its volume are both called `name`, and podman stands in for Docker."""
    script = snippet("docs/install.md", containing)
    script = re.sub(r'(exec |cp "|-v )sicp2mqtt', rf"\g<1>{name}", script)
    script = script.replace("docker run --rm", shlex.join(map(str, [*RUN, "--network=none"])))
    script = script.replace("docker ", shlex.join(map(str, PODMAN)) + " ")
    run("sh", "-ec", script, cwd=lab.folder)


@pytest.mark.parametrize("configuration", ["none", "in /etc", "in the volume"])
def test_the_volume_keeps_the_database_and_the_manual_backs_it_up(lab, configuration):
    """No broker runs, so nothing else can remember."""
    api, simulator = Api(), lab.simulator("1=ctouch", "--listen", "127.0.0.1:0")
    name = f"kept-{api.port}"
    options = [f"--name={name}", f"-v={name}:/var/lib/sicp2mqtt"]
    variables = {"SICP2MQTT_WEB_LISTEN": api.listen}
    if configuration == "none":
        variables |= {"SICP2MQTT_PORT": simulator.port, "SICP2MQTT_IDS": "1"}
        variables |= {"SICP2MQTT_MODEL": "ctouch"}
    else:
        folder = "/etc" if configuration == "in /etc" else "/var/lib"
        file = lab.config(simulator.chain(name="main"))
        options += [f"-v={file}:{folder}/sicp2mqtt/sicp2mqtt.yaml:ro"]

    _, container = start(lab, *options, **variables)
    memory.set_volume(api, 37, "main/001")
    run(*PODMAN, "kill", name)
    container.child.wait(30)
    _, container = start(lab, *options, **variables)
    memory.wait_for_volumes(api, [37], "main/001")
    follow_the_manual(lab, "docker cp", name)

    if configuration == "none":  # the restore is the same for all
        memory.set_volume(api, 38, "main/001")
        assert container.stop() == 0
        follow_the_manual(lab, "install -o", name)
        _, container = start(lab, *options, **variables)
        memory.wait_for_volumes(api, [37], "main/001")
        memory.set_volume(api, 39, "main/001")
    assert container.stop() == 0
    run(*PODMAN, "volume", "rm", "--force", name)


def test_it_follows_a_replugged_adapter_through_a_read_only_dev(lab):
    """The hot-plug recipe, with pseudo-terminals, which need no device rule."""
    lab.broker()
    client, dev = lab.client(), lab.folder / "dev"
    (dev / "pts").mkdir(parents=True)
    (dev / "serial/by-id").mkdir(parents=True)
    mounts = [f"-v={dev}:/host-dev:ro", "-v=/dev/pts:/host-dev/pts:ro"]
    port = "serial/by-id/adapter"
    _, bridge = start(lab, *mounts, SICP2MQTT_PORT=f"/host-dev/{port}", SICP2MQTT_MQTT_URL=lab.url)
    bridge.wait_for_log("plug the adapter in")
    for simulator in [lab.simulator("1=dk-ts"), lab.simulator("1=dk-ts")]:
        client.wait("main/status", "offline")
        device = os.path.realpath(simulator.port)
        os.chmod(device, 0o666)
        (dev / port).symlink_to(f"../../pts/{os.path.basename(device)}")
        client.wait_online("main", "main/001")
        client.set("main/001", source="DP1")
        assert simulator.writes() == ["001MINWDP10"]
        (dev / port).unlink()


def compose_services(name, **variables):
    command = ["/usr/bin/docker-compose", "-f", ROOT / "docker" / name, "config"]
    return yaml.safe_load(run(*command, env=variables).stdout)["services"]


@pytest.mark.parametrize(
    "name, page",
    [
        ("compose.yaml", {"published": 8099, "target": 8099}),
        ("demo/compose.yaml", "127.0.0.1:8099:8099/tcp"),
    ],
)
def test_a_compose_file_is_valid_and_configures_the_bridge(name, page):
    services = compose_services(name, MQTT_PASSWORD="x y")
    bridge, broker = services["sicp2mqtt"], services["mosquitto"]
    assert bridge["build"]["context"] == str(ROOT)
    assert bridge["read_only"] and "configuration:/var/lib/sicp2mqtt:rw" in bridge["volumes"]
    assert bridge["ports"] == [page]
    assert (
        bridge["environment"]["SICP2MQTT_MQTT_PASSWORD"] == broker["environment"]["MQTT_PASSWORD"]
    )
    running = json.loads(cli("check", env=bridge["environment"]).stdout)
    assert running["mqtt"]["username"] and running["web"]["listen"] == "0.0.0.0:8099"


def test_the_page_can_name_displays_beside_the_variables_of_the_compose_file(lab):
    api, simulator = Api(password="chosen"), lab.simulator("1=dk-ts")
    services = compose_services("compose.yaml", MQTT_PASSWORD="x", WEB_PASSWORD="chosen")
    variables = services["sicp2mqtt"]["environment"] | {
        "SICP2MQTT_PORT": simulator.port,
        "SICP2MQTT_MQTT_URL": lab.url,
        "SICP2MQTT_WEB_LISTEN": api.listen,
    }
    lab.run("--config", lab.path("absent", ".yaml"), env=variables)
    api.wait_online("main/001")
    assert Api(api.port).get("bridge/info").status == 401
    edit = {"op": "add", "chain": "main", "display": 1, "value": {"name": "Bar"}}
    answer = api.request("PATCH", "bridge/config", edit)
    assert answer.status == 200, answer.text
    wait_until(lambda: '"Bar"' in api.get("main/001/info").text)


def test_the_compose_demo_has_a_wall_and_keeps_changes(lab):
    """Its services, moved to loopback. Debian stands in for the image that lends its shell."""
    services, api = compose_services("demo/compose.yaml"), Api()
    displays = services["displays"]["command"][-1].removeprefix("--displays=")
    simulator = lab.simulator(displays, "--listen", "127.0.0.1:0")
    source, target, _ = services["first-file"]["volumes"][0].split(":")
    demo, volume = lab.path("demo", ".yaml"), f"demo-{api.port}"
    demo.write_text(Path(source).read_text().replace("tcp://displays:4001", simulator.port))

    def up():
        mounts = ["--network=none", f"-v={demo}:{target}:ro", f"-v={volume}:/saved"]
        run(*RUN, *mounts, containers.base_image(), *services["first-file"]["entrypoint"])
        _, bridge = start(lab, f"-v={volume}:/var/lib/sicp2mqtt", SICP2MQTT_WEB_LISTEN=api.listen)
        api.wait_online(*(f"lobby/00{number}" for number in range(1, 9)), "group/wall")
        return bridge

    bridge = up()
    edit = {"op": "set", "group": "wall", "key": "title", "value": "Mine"}
    assert api.request("PATCH", "bridge/config", edit).status == 200
    assert bridge.stop() == 0
    bridge = up()
    assert "Mine" in api.get("group/wall/info").text and bridge.stop() == 0
    run(*PODMAN, "volume", "rm", "--force", volume)


def test_the_manuals_docker_command_logs_a_link_to_the_page(lab):
    """In a network of its own, with no way in or out, and with another device for the adapter."""
    name = f"manual-{free_port()}"
    line = re.search(r"docker run -d (.*\\\n.*)", snippet("docs/install.md", "docker logs"))[1]
    for theirs, ours in {
        "--name sicp2mqtt --restart unless-stopped": f"--name {name}",
        "-v sicp2mqtt:": "-v ",
        "/dev/ttyUSB0": "/dev/zero:/dev/ttyUSB0",
        "-p 8099:8099": "--network=none",
    }.items():
        assert theirs in line
        line = line.replace(theirs, ours)
    *options, image = line.replace("\\", "").split()
    assert image == containers.bridge_image()
    lab.start("container", *RUN, *options, image).wait_for_log("http://localhost:8099/#password=")


def test_the_hot_plug_recipe_makes_a_valid_file_that_needs_no_device(tmp_path):
    compose = yaml.safe_load((ROOT / "docker/compose.yaml").read_text())
    recipe = yaml.safe_load(snippet("docs/install.md", "device_cgroup_rules"))
    bridge = compose["services"]["sicp2mqtt"]
    bridge["environment"] |= recipe.pop("environment")
    bridge |= recipe | {"build": str(ROOT)}
    del bridge["devices"]
    path = tmp_path / "compose.yaml"
    path.write_text(yaml.safe_dump(compose))
    resolved = run("/usr/bin/docker-compose", "-f", path, "config", env={"MQTT_PASSWORD": "x"})
    assert "ttyUSB0" not in resolved.stdout and "/dev:/host-dev:ro" in resolved.stdout
    for text in (resolved.stdout, (ROOT / "docker/compose.yaml").read_text()):
        assert "configuration:/var/lib/sicp2mqtt" in text


def test_the_compose_broker_admits_nobody_without_its_password():
    docker = ROOT / "docker"
    image = containers.debian_with("mosquitto", "mosquitto mosquitto-clients", docker)
    script = """
        mkdir -p /mosquitto/data /mosquitto/config && cp /context/mosquitto.conf /mosquitto/config
        MQTT_PASSWORD= sh /context/mosquitto.sh && exit 1
        sh /context/mosquitto.sh &
        until mosquitto_pub -u "$MQTT_USERNAME" -P "$MQTT_PASSWORD" -t a -n; do sleep 0.1; done
        ! mosquitto_pub -t a -n && ! mosquitto_pub -u "$MQTT_USERNAME" -P wrong -t a -n
    """
    login = ["--env=MQTT_USERNAME=user", "--env=MQTT_PASSWORD=a $b:c"]
    done = run(*RUN, "--network", "none", "--timeout", "60", *login, image, "sh", "-c", script)
    assert done.stderr.count("not authorised") >= 2
