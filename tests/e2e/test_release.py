"""The release has one version, wherever it is named."""

import re

from harness.process import ROOT, cli


def test_the_changelog_names_the_programs_version():
    versions = re.findall(r"^## (\d.*)", (ROOT / "CHANGELOG.md").read_text(), re.MULTILINE)
    assert cli("--version").stdout == f"sicp2mqtt {versions[0]}\n"
