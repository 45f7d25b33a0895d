"""Installs the other programs, pinned, under the build folder. One that fails fails its tests."""

import fcntl
import json
import os
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from harness.process import ROOT, run

FOLDER = ROOT / "build/ecosystem"
NODE_RED = "4.1.18"
AXE = "4.14.1"
SLOW = 1800

NEWEST = "2026.12.2"
OLDER = "2025.4.4"
# Each release runs on one series of Python, from this version on.
PYTHONS = {NEWEST: (3, 14, 2), OLDER: (3, 13, 0)}
CORE = ["mqtt", "universal", "template", "automation", "input_datetime", "hassio", "backup"]
CORE += ["conversation"]
# The last two are imported when the frontend asks for the list of actions.
FRONTEND = ["frontend", "recorder", "history", "logbook", "tts", "stream"]
INTEGRATIONS = {OLDER: CORE, NEWEST: [*CORE, *FRONTEND]}
# Home Assistant's own installer is uv. pip searches for minutes among an old release's libraries.
TOOLS = ["uv==0.13.8", "playwright==1.55.0"]


@contextmanager
def alone(folder):
    """Tests that run side by side must not install into one folder at once."""
    FOLDER.mkdir(parents=True, exist_ok=True)
    with open(f"{folder}.lock", "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


@cache
def tools():
    venv = FOLDER / "-".join(TOOLS).replace("==", "-")
    with alone(venv):
        if not (venv / "complete").exists():
            run(sys.executable, "-m", "venv", "--clear", venv, timeout=SLOW)
            run(venv / "bin/pip", "install", "-q", "--no-compile", *TOOLS, timeout=SLOW)
            (venv / "complete").touch()
    return venv


def installed_python(oldest):
    major, minor, _ = oldest
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    on_path = shutil.which(f"python{major}.{minor}")
    for python in [*pyenv.glob(f"versions/{major}.{minor}.*/bin/python"), *filter(None, [on_path])]:
        version = run(python, "-c", "import sys; print(*sys.version_info[:3])", check=False).stdout
        if tuple(map(int, version.split())) >= oldest:
            return python
    return None


def fetched_python(oldest):
    major, minor, patch = oldest
    folder = FOLDER / f"python-{major}.{minor}"
    if not shutil.which("micromamba"):
        raise RuntimeError(
            f"Home Assistant needs Python {major}.{minor}, from {major}.{minor}.{patch} on. Put "
            f"python{major}.{minor} on PATH, or micromamba, which then gets it from conda-forge."
        )
    if not (folder / "complete").exists():
        shutil.rmtree(folder, ignore_errors=True)
        create = ["micromamba", "create", "-q", "-y", "-r", FOLDER / "micromamba", "-p", folder]
        wanted = f"python>={major}.{minor}.{patch},<{major}.{minor + 1}"
        run(*create, "--override-channels", "-c", "conda-forge", wanted, timeout=SLOW)
        (folder / "complete").touch()
    return folder / "bin/python"


def requirements(components, names, seen):
    for name in set(names) - seen:
        seen.add(name)
        manifest = json.loads((components / name / "manifest.json").read_text())
        yield from manifest.get("requirements", [])
        yield from requirements(components, manifest.get("dependencies", []), seen)


@cache
def home_assistant(release):
    """The Python that has this release."""
    venv = FOLDER / f"home-assistant-{release}"
    wanted = " ".join(INTEGRATIONS[release])
    complete = venv / "complete"
    with alone(venv):
        if complete.exists() and complete.read_text() == wanted:
            return venv / "bin/python"
        oldest = PYTHONS[release]
        python = installed_python(oldest) or fetched_python(oldest)
        uv = tools() / "bin/uv"
        run(uv, "venv", "-q", "--clear", "--python", python, venv, timeout=SLOW)
        install = [uv, "pip", "install", "-q", "--no-cache", "--python", venv / "bin/python"]
        run(*install, f"homeassistant=={release}", timeout=SLOW)
        package = next(venv.glob("lib/*/site-packages/homeassistant"))
        needed = set(requirements(package / "components", INTEGRATIONS[release], set()))
        run(*install, "-c", package / "package_constraints.txt", *needed, timeout=SLOW)
        complete.write_text(wanted)
    return venv / "bin/python"


def playwright():
    """The folder to import it from. It drives the machine's own Chromium."""
    return next(tools().glob("lib/*/site-packages"))


@cache
def npm_package(name, version):
    folder = FOLDER / f"{name}-{version}"
    with alone(folder):
        if not (folder / "complete").exists():
            folder.mkdir(exist_ok=True)
            options = ["--prefix", folder, "--no-audit", "--no-fund", "--ignore-scripts"]
            run("npm", "install", *options, f"{name}@{version}", timeout=SLOW)
            (folder / "complete").touch()
    return folder / "node_modules" / name


def node_red():
    return npm_package("node-red", NODE_RED) / "red.js"


def axe():
    return npm_package("axe-core", AXE) / "axe.min.js"


@cache
def promtool():
    """Unpacked, because installing Debian's package would start a Prometheus server."""
    folder = FOLDER / "promtool"
    tool = folder / "usr/bin/promtool"
    if not tool.exists():
        folder.mkdir(parents=True, exist_ok=True)
        has_own_package = run("apt-cache", "show", "promtool", check=False).stdout
        run(
            "apt-get",
            "download",
            "promtool" if has_own_package else "prometheus",
            cwd=folder,
            timeout=SLOW,
        )
        run("dpkg-deb", "-x", next(folder.glob("*.deb")), folder)
    return tool


if __name__ == "__main__":
    with ThreadPoolExecutor() as pool:
        list(pool.map(home_assistant, PYTHONS))
