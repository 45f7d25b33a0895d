"""Podman, with a store of its own under the build folder, and no registry."""

import os
import tempfile
from functools import cache
from pathlib import Path

from harness.installs import FOLDER, SLOW
from harness.process import ROOT, run

BASE = "debian:bookworm-slim"
AS_ROOT = [] if os.geteuid() == 0 else ["sudo"]
# Podman refuses a long path for its sockets, so that part cannot be under the build folder.
RUN_ROOT = Path(tempfile.gettempdir(), f"sicp2mqtt-podman-{FOLDER.parent.stat().st_ino}")
PODMAN = [
    *AS_ROOT,
    "podman",
    "--runtime",
    "runc",
    "--root",
    FOLDER / "podman",
    "--runroot",
    RUN_ROOT,
]
LIMITS = ["--ulimit", "nofile=1024:1024", "--ulimit", "nproc=1024:1024"]
RUN = [*PODMAN, "run", "--rm", "--pull=never", *LIMITS]


@cache
def base_image():
    """Debian's own bootstrap stands in for the official image."""
    if run(*PODMAN, "image", "exists", BASE, check=False).returncode:
        with tempfile.TemporaryDirectory() as folder:
            archive = Path(folder, "base.tar")
            run(*AS_ROOT, "mmdebstrap", "--variant=minbase", "bookworm", archive, timeout=SLOW)
            run(*PODMAN, "import", archive, BASE, timeout=SLOW)
    return BASE


def build(tag, *arguments, **options):
    base_image()
    flags = ["--pull-never", "--network", "host", "--format", "docker", "--layers", *LIMITS]
    run(*PODMAN, "build", *flags, "-t", tag, *arguments, timeout=SLOW, **options)
    return tag


@cache
def bridge_image():
    return build("sicp2mqtt", "-f", ROOT / "docker/Dockerfile", ROOT)


def debian_with(tag, packages, context, base=BASE):
    """An image plus `packages`, which may be files of `context` under /context."""
    install = f"apt-get update && apt-get install -y --no-install-recommends {packages}"
    recipe = f"FROM {base}\nCOPY . /context\nRUN {install}\n"
    return build(tag, "-f", "-", context, input=recipe)
