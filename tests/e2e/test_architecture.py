"""docs/architecture.md describes the code as it is."""

import re

from harness.process import ROOT

TEXT = (ROOT / "docs/architecture.md").read_text()


def test_the_picture_has_every_module_with_what_it_calls_below_it():
    _, heading, *rows = TEXT.split("```")[1].splitlines()
    drawn = {row.split()[0].rstrip("/"): row[heading.index("calls") :].split() for row in rows}
    cmake = (ROOT / "CMakeLists.txt").read_text()
    linked = dict(re.findall(r"^add_module\((\w+) (.*)\)", cmake, re.MULTILINE))
    linked["cli"] = re.search(r"libraries\(sicp2mqtt PRIVATE (.*)\)", cmake)[1]
    assert set(drawn) == {folder.name for folder in (ROOT / "bridge").iterdir()}
    for module, calls in drawn.items():
        assert calls == [name for name in linked[module].split() if name in drawn]
        assert all(list(drawn).index(name) > list(drawn).index(module) for name in calls)


def test_every_path_that_it_names_exists():
    paths = re.findall(r"`([\w-]+/(?!\d)[\w./-]*)`", TEXT)
    folders = [ROOT, ROOT / "bridge", ROOT / "include"]
    assert len(paths) > 50
    assert not [path for path in paths if not any((top / path).exists() for top in folders)]
