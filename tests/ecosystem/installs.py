"""Installs the other programs, pinned, under the build folder. One that fails fails its tests."""

import json
import os
import shutil
from functools import cache
from pathlib import Path

from harness.process import ROOT, run

FOLDER = ROOT / "build/ecosystem"
NODE_RED = "4.1.18"
SLOW = 1800

# The newest release that each Python can run.
HOME_ASSISTANT = {
    (3, 12, 0): "2025.1.4",
    (3, 13, 0): "2025.4.4",
    (3, 13, 2): "2026.2.3",
    (3, 14, 2): "2026.12.2",
}
INTEGRATIONS = ["mqtt", "universal", "template", "automation", "input_datetime", "hassio", "backup"]


def newest_python():
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    on_path = (shutil.which(f"python3{minor}") for minor in ("", ".12", ".13", ".14"))
    found = {}
    for python in [*pyenv.glob("versions/3.1[2-9]*/bin/python"), *filter(None, on_path)]:
        version = run(python, "-c", "import sys; print(*sys.version_info[:3])", check=False).stdout
        found[tuple(map(int, version.split()))] = python
    assert max(found) >= min(HOME_ASSISTANT), "Home Assistant needs Python 3.12 or later"
    return found[max(found)], max(found)


def requirements(components, names, seen):
    for name in set(names) - seen:
        seen.add(name)
        manifest = json.loads((components / name / "manifest.json").read_text())
        yield from manifest.get("requirements", [])
        yield from requirements(components, manifest.get("dependencies", []), seen)


@cache
def home_assistant():
    """Its Python. HASS_PYTHON names one that has it installed already."""
    if "HASS_PYTHON" in os.environ:
        return os.environ["HASS_PYTHON"]
    python, version = newest_python()
    release = HOME_ASSISTANT[max(needed for needed in HOME_ASSISTANT if needed <= version)]
    venv = FOLDER / f"home-assistant-{release}"
    if not (venv / "complete").exists():
        run(python, "-m", "venv", "--clear", venv)
        install = [venv / "bin/pip", "install", "-q"]
        run(*install, f"homeassistant=={release}", timeout=SLOW)
        package = next(venv.glob("lib/*/site-packages/homeassistant"))
        needed = set(requirements(package / "components", INTEGRATIONS, set()))
        run(*install, "-c", package / "package_constraints.txt", *needed, timeout=SLOW)
        (venv / "complete").touch()
    return venv / "bin/python"


@cache
def node_red():
    folder = FOLDER / f"node-red-{NODE_RED}"
    script = folder / "node_modules/node-red/red.js"
    if not (folder / "complete").exists():
        folder.mkdir(parents=True, exist_ok=True)
        options = ["--prefix", folder, "--no-audit", "--no-fund", "--ignore-scripts"]
        run("npm", "install", *options, f"node-red@{NODE_RED}", timeout=SLOW)
        (folder / "complete").touch()
    return script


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
