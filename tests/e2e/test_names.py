"""Chains and groups, named as people name things."""

import json
import unicodedata

import pytest

from harness.process import cli

# Users' topics and unique IDs rest on these: no release and no C library may change one.
DERIVED = {
    "Main Lobby": "main-lobby",
    "Toë Lîvî-Goçmélä": "toe-livi-gocmela",
    "Große Straße_2": "grosse-strasse-2",
    "Łódź, İstanbul & Ærø": "lodz-istanbul-aero",
    "Phòng họp Đà Nẵng": "phong-hop-da-nang",
    "Joe’s bar (A/V) #2": "joes-bar-a-v-2",
    "Большой зал Щёлково": "bolshoi-zal-shchelkovo",
    "ЇЖАК Ґанок Љубљана": "izhak-ganok-ljubljana",
    "Αίθουσα ΨΥΧΉΣ ώρας": "aithoysa-psychis-oras",
    "Ｈａｌｌ　１": "hall-1",
    "Workshop 👨\u200d🔧 ✅": "workshop",
    "大厅": "292532b5",
    "大厅 2F": "2f-6c38376a",
    "회의실": "b81c78c8",
    "ردهة": "90726b9e",
    "🔴": "8a0ae890",
    "🔵": "8a0ae963",
    "The long corridor between the old and the new building, north": (
        "the-long-corridor-between-the-old-and-t-dd1fb60f"
    ),
    "The long corridor between the old and the new building, south": (
        "the-long-corridor-between-the-old-and-t-9a240ee2"
    ),
}


@pytest.fixture
def check(tmp_path):
    def check(chains, groups=(), encoding="utf-8", status=0):
        chains = [{"port": f"/dev/ttyUSB{number}"} | chain for number, chain in enumerate(chains)]
        document = {"mqtt": {"url": "localhost"}, "chains": chains, "groups": groups}
        path = tmp_path / "site.json"
        path.write_text(json.dumps(document, ensure_ascii=False, indent=1), encoding=encoding)
        done = cli("check", "--config", path, status=status)
        return done.stderr if status else json.loads(done.stdout)

    return check


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_name_that_is_a_title_always_gives_the_same_name(check, encoding):
    groups = [{"name": title, "displays": f"{title}/1"} for title in DERIVED]
    config = check([{"name": title} for title in DERIVED], groups, encoding)
    for section in ("chains", "groups"):
        assert {item["title"]: item["name"] for item in config[section]} == DERIVED
    assert [g["displays"] for g in config["groups"]] == [[f"{n}/001"] for n in DERIVED.values()]


def test_accents_count_alike_however_they_are_stored(check):
    accented = [*map(chr, [*range(0xC0, 0x234), *range(0x386, 0x460), *range(0x1E00, 0x1EFA)])]
    apart = {letter: unicodedata.normalize("NFD", letter) for letter in accented}
    letters = [c for c in accented if len(apart[c]) > 1 and c not in "Ǯǯϓϔ"]
    titles = ["".join(letters[at : at + 20]) for at in range(0, len(letters), 20)]
    composed, decomposed = (
        check([{"name": unicodedata.normalize(form, title)} for title in titles])["chains"]
        for form in ("NFC", "NFD")
    )
    assert [chain["name"] for chain in composed] == [chain["name"] for chain in decomposed]


def test_a_name_that_fits_a_topic_stays_and_a_title_changes_none(check):
    chains = [{"name": "Main_Lobby"}, {"title": "Hall"}, {"name": "Café 1", "title": "Bar"}]
    assert [(c["name"], c.get("title")) for c in check(chains, encoding="cp1252")["chains"]] == [
        ("Main_Lobby", None),
        ("chain2", "Hall"),
        ("cafe-1", "Bar"),
    ]


def test_a_group_finds_a_chain_by_its_name_before_any_title(check):
    chains = [{"name": "a", "title": "Café Noord"}, {"name": "Café Noord"}]
    chains += [{"name": "b", "title": "Hall"}, {"name": "c", "title": "Twin"}, {"title": "Twin"}]
    group = {"name": "g", "displays": ["CAFE NOORD / 1", "cafe-noord/2", "hall/3"]}
    members = check(chains, [group])["groups"][0]["displays"]
    assert members == ["cafe-noord/001", "cafe-noord/002", "b/003"]
    assert "one chain" in check(chains, [{"name": "g", "displays": "Twin/1"}], status=2)


@pytest.mark.parametrize("names", [("Café 1", "Cafe #1"), ("CAFE-1", "Café 1")])
def test_two_that_give_one_name_are_both_named(check, names):
    chains = [{"name": name, "title": "Other"} for name in names]
    groups = [{"name": name, "displays": 1} for name in names]
    for said in (check(chains, status=2), check([{}], groups, status=2)):
        assert all(f'"{name}"' in said for name in names) and "cafe-1" in said


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Большой зал", "cp1251"), ("大厅", "gbk"), ("会議室ホール", "cp932"), ("회의실", "cp949")],
)
def test_no_name_is_derived_from_a_misread_code_page(check, name, encoding):
    assert "save the file as UTF-8" in check([{"name": name}], encoding=encoding, status=2)


@pytest.mark.parametrize("name", ["", "site/lobby", "#", "${CHAIN}", "Bridge!", "Gröup"])
def test_what_cannot_be_a_level_of_topics_is_refused(check, name):
    assert "topics" in check([{"name": name}], status=2)


def test_a_bridge_runs_under_derived_names(lab):
    lab.broker()
    client, simulator = lab.client(), lab.simulator("1=dk-ts", "--listen", "127.0.0.1:0")
    chain = simulator.chain(name="Café Noord", port=simulator.port.removeprefix("tcp://"))
    lab.bridge(chain, groups=[{"name": "Стена", "displays": ["Café Noord/1"]}])
    client.wait_online("cafe-noord/001")
    client.set("group/stena", volume=7)
    assert simulator.writes() == ["001VOLW0070"]
    assert client.discovery("sicp2mqtt_cafe-noord_001")["components"]
