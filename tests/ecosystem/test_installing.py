"""Installed from the package and from a clone, the program works outside the checkout."""

import os
import re
import signal

import containers
import pytest
from containers import PODMAN, RUN

from harness.api import Api
from harness.manual import snippet
from harness.process import BINARY, ROOT, cli, free_port, run, wait_until


def does_its_job(lab, start_bridge, simulator):
    lab.broker()
    client = lab.client()
    start_bridge("--port", simulator.port, "--broker", lab.url)
    client.wait_online("main/001", "main/002")
    client.set("main/001", source="HDMI2")
    assert client.command("main/000", "set/power", "OFF")["status"] == "ok"
    assert simulator.writes()[:2] == ["001MINWHD20", "000PWRWOFF0"]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    folder = tmp_path_factory.mktemp("clone") / "sicp2mqtt"
    run("git", "clone", ROOT.as_uri(), folder)
    return folder


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    folder = tmp_path_factory.mktemp("package")
    run("cpack", "-G", "DEB", "-B", folder, cwd=BINARY.parent)
    return next(folder.glob("*.deb"))


@pytest.fixture(scope="module")
def packaged(package):
    return containers.debian_with("packaged", f"/context/{package.name}", package.parent)


def test_the_package_installs_on_a_bare_debian(lab, package, packaged):
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert "libevent-extra" in depends and "libsqlite3" in depends
    contents = run("dpkg-deb", "-c", package).stdout
    for part in ("/usr/bin/sicp2mqtt", "example.yaml", "man1/sicp2mqtt.1", "completions/sicp2mqtt"):
        assert part in contents
    inside = [*RUN, "--network", "host", packaged]
    assert (
        "ExecStart=/usr/bin/sicp2mqtt run"
        in run(*inside, "cat", "/usr/lib/systemd/system/sicp2mqtt.service").stdout
    )
    run(*inside, "sicp2mqtt", "check", "--config", "/usr/share/sicp2mqtt/sicp2mqtt.example.yaml")
    simulator = lab.simulator("1=dk-ts,2=sirius", "--listen", "127.0.0.1:0")
    does_its_job(
        lab, lambda *flags: lab.start("packaged", *inside, "sicp2mqtt", "run", *flags), simulator
    )


@pytest.fixture
def inside(lab, packaged):
    """Runs a script on a Debian that has the package and has booted, and that has no network."""
    image = containers.debian_with("booting", "systemd curl", lab.folder, base=packaged)
    name = f"systemd-{free_port()}"
    # The unit's sandbox is made of mounts, which take that capability.
    options = ["--name", name, "--network=none", "--systemd=always", "--cap-add=SYS_ADMIN"]
    lab.start("systemd", *RUN, *options, image, "/lib/systemd/systemd", "--unit=basic.target")

    def inside(script, check=True):
        return run(*PODMAN, "exec", name, "sh", "-ec", script, check=check).stdout

    try:
        wait_until(lambda: inside("systemctl is-active basic.target", False) == "active\n")
        yield inside
    finally:
        print(inside("journalctl -n 40", False))
        run(*PODMAN, "rm", "--force", "--time=0", name)


SAVE = """-X PATCH -d '{"op":"set","key":"mqtt.username","value":"me"}'"""


def test_the_manual_leads_from_the_package_to_a_page_that_saves(inside):
    *steps, read_log = snippet("docs/install.md", "journalctl").replace("sudo ", "").splitlines()
    inside("\n".join(steps))
    link = wait_until(lambda: re.search(r"(http://\S+/)#password=(\S+)", inside(read_log)))
    assert "<html" in inside(f"curl -sf {link[1]}")
    inside(f"curl -sf -H 'Authorization: Bearer {link[2]}' {SAVE} {link[1]}api/bridge/config")
    assert "username: me" in inside("cat /var/lib/sicp2mqtt/sicp2mqtt.yaml")
    assert '"me"' in inside("sicp2mqtt check --web 127.0.0.1:8099")


def test_the_service_reloads_and_saves_under_systemd(inside):
    def ask(path="", options=""):
        return inside(f"curl -s {options} http://127.0.0.1:8099/api/bridge/config{path}", False)

    inside("""mkdir /etc/sicp2mqtt; cd /etc/sicp2mqtt
        echo 'web: 127.0.0.1:8099' >sicp2mqtt.yaml; systemctl start sicp2mqtt""")
    wait_until(lambda: "/etc/sicp2mqtt/" in ask("/info"))
    started = inside("systemctl show -p MainPID sicp2mqtt")
    inside("echo 'homeassistant: no' >>/etc/sicp2mqtt/sicp2mqtt.yaml")
    inside("systemctl reload sicp2mqtt")
    wait_until(lambda: '"enabled":false' in ask("/info"))
    assert "move it to /var/lib/sicp2mqtt/sicp2mqtt.yaml" in ask(options=SAVE)

    inside(snippet("docs/install.md", "chown -R --reference").replace("sudo ", ""))
    inside("chgrp dialout /var/lib/sicp2mqtt/sicp2mqtt.yaml")
    assert '"status":"ok"' in ask(options=SAVE)
    assert inside("stat -c %G /var/lib/sicp2mqtt/sicp2mqtt.yaml") == "dialout\n"
    assert inside("systemctl show -p MainPID sicp2mqtt") == started
    inside("systemctl restart sicp2mqtt")
    wait_until(lambda: '"username":"me"' in ask("/info"))
    assert '"me"' in inside("sicp2mqtt check")


def test_the_service_keeps_its_database_and_the_manual_backs_it_up(inside):
    """A system call that the unit forbids would kill the bridge."""

    def ask(path, options=""):
        return inside(f"curl -s {options} http://127.0.0.1:8099/api/{path}", False)

    def wait_for_volumes(*expected):
        def known():
            events = re.findall(r'"to":(\d+)', ask("bridge/history?what=volume"))
            return [*map(int, events), f'"volume":{expected[0]},' in ask("main/001/state")]

        wait_until(lambda: known() == [*expected, True], describe=known)

    def set_volume(volume, *earlier):
        wait_until(lambda: ask("main/001/status") == "online")
        ask("main/001/set/volume", f"-d {volume}")
        wait_for_volumes(volume, *earlier)

    def follow_the_manual(containing):
        inside(snippet("docs/install.md", containing).replace("sudo ", ""))

    chain = "{port: 'tcp://127.0.0.1:4001', displays: [{id: 1, model: ctouch}]}"
    inside(f"""systemd-run sicp2mqtt simulate --listen 127.0.0.1:4001 --displays 1=ctouch
        mkdir /etc/sicp2mqtt
        echo "{{web: '127.0.0.1:8099', chains: [{chain}]}}" >/etc/sicp2mqtt/sicp2mqtt.yaml
        systemctl start sicp2mqtt""")
    set_volume(37)
    follow_the_manual("sudo sicp2mqtt backup begin")
    set_volume(38, 37)
    inside("systemctl restart sicp2mqtt")
    wait_for_volumes(38, 37)
    follow_the_manual("sudo cp backup.db")
    wait_for_volumes(37)
    set_volume(39, 37)
    assert '"main/001"' in ask("bridge/report")
    assert "code=killed" not in inside("journalctl -u sicp2mqtt")


def page_of(demo):
    demo.wait_for_log("lobby/008/state", timeout=600)
    return Api(int(re.search(r"^  http://127.0.0.1:(\d+)/$", demo.log, re.MULTILINE)[1]))


def test_the_demo_runs_from_a_clone_and_cleans_up(lab, clone):
    scratch = lab.folder / "scratch"
    scratch.mkdir()
    demo = lab.start("demo", clone / "scripts/run", env={"TMPDIR": str(scratch)})
    api = page_of(demo)
    api.wait_online("group/wall")
    assert "<html" in api.get("/").text and api.get("bridge/config/info").json["writable"]
    second = lab.start("demo", clone / "scripts/run")
    assert page_of(second).port != api.port and second.stop() == 0
    for command in re.findall("mosquitto_pub .*", demo.log):
        run(*command.split())
    demo.wait_for_log('lobby/004/state {"power":"OFF","source":"HDMI2"')
    demo.wait_for_log('lobby/000/result {"status":"ok"')
    with open(f"/proc/{demo.child.pid}/task/{demo.child.pid}/children") as file:
        children = file.read().split()
    assert len(children) >= 4 and demo.stop(signal.SIGINT) == 0
    wait_until(lambda: not any(os.path.exists(f"/proc/{child}") for child in children))
    assert list(scratch.iterdir()) == []


def test_scripts_run_with_arguments_runs_the_bridge(lab, clone):
    run(clone / "scripts/run", "--help", timeout=600)
    simulator = lab.simulator("1=dk-ts,2=sirius")
    env = {"SICP2MQTT_STORAGE_FILE": str(lab.path("bridge", ".db"))}
    command = clone / "scripts/run"
    does_its_job(lab, lambda *flags: lab.start("run", command, *flags, env=env), simulator)


def test_it_installs_from_a_clone(lab, clone):
    prefix = lab.folder / "prefix"
    run("cmake", "-S", ".", "-B", "build", cwd=clone)
    run("cmake", "--build", "build", "--parallel", "2", cwd=clone, timeout=600)
    run("cmake", "--install", "build", "--prefix", prefix, cwd=clone)
    binary, unit = prefix / "bin/sicp2mqtt", prefix / "lib/systemd/system/sicp2mqtt.service"
    hidden = clone.rename(clone.with_name("gone"))
    try:
        simulator = lab.simulator("1=dk-ts,2=sirius", binary=binary)
        does_its_job(lab, lambda *flags: lab.run(*flags, binary=binary, cwd="/"), simulator)
    finally:
        hidden.rename(clone)
    verdict = run("systemd-analyze", "verify", unit, env={"MANPATH": f"{prefix}/share/man"})
    assert "sicp2mqtt" not in verdict.stderr
    run("systemd-analyze", "security", "--offline=true", "--threshold=25", unit)


def test_the_man_page_and_the_completion_know_every_command():
    def complete(*words):
        script = """source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1))
            _sicp2mqtt; echo "${COMPREPLY[@]}" """
        return run(
            "bash", "-c", script, ROOT / "config/sicp2mqtt.bash", BINARY, *words
        ).stdout.split()

    commands = re.findall(r"^  ([\w-]+) +[A-Z]", cli("--help").stdout, re.MULTILINE)
    assert len(commands) >= 14 and complete("") == [*commands, "--help", "--version"]
    assert complete("get", "--mo") == ["--model"]
    assert complete("get", "--model", "p") == ["pa", "pa-g", "poe"]
    assert complete("run", "--w") == ["--web"]
    assert complete("home-assistant", "") == ["package", "dashboard"]
    page = run("groff", "-man", "-ww", "-Tascii", "-P-cbou", ROOT / "docs/sicp2mqtt.1")
    assert page.stderr == "" and "--web" in page.stdout and "SIGHUP" in page.stdout
    assert all(re.search(rf"^ +{command}\b", page.stdout, re.MULTILINE) for command in commands)
