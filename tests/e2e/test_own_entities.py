"""The entities that discovery makes of a user's own model."""

import json


def components(lab, extends, properties):
    """As pairs, since a dictionary would hide a key that is there twice."""
    sections = {"models": [{"name": "own", "extends": extends, "properties": properties}]}
    client, _, _ = lab.up("1=own", "--config", lab.config(**sections), sections=sections)
    client.discovery("sicp2mqtt_lobby_001")
    text = client.latest("/homeassistant/device/sicp2mqtt_lobby_001/config")
    message = dict(json.loads(text, object_pairs_hook=list))
    return [(key, dict(entity)) for key, entity in message["components"]]


def test_entities_whose_keys_would_be_alike_all_get_one(lab):
    presets = {"1.5": "000", "1/5": "001", "1/5/2": "002"}
    properties = {
        "preset": {"type": "action", "write": "PRE", "options": presets},
        "key_menu": {"type": "action", "write": "MNU", "options": {"PRESS": "000"}},
        "clock_now": {"type": "switch", "write": "NOW"},
    }
    pairs = components(lab, "sirius", properties)
    entities = dict(pairs)
    assert len({entity["unique_id"] for _, entity in pairs}) == len(entities) == len(pairs)
    pressed = {key: entity.get("payload_press") for key, entity in pairs}
    assert {"menu", "now", *presets} <= set(pressed.values())
    assert (pressed["preset_1_5"], pressed["key_menu"]) == ("1/5", "PRESS")
    assert entities["clock_now"]["platform"] == "switch"


def test_a_display_that_cannot_show_itself_has_no_identify(lab):
    backlight = {"type": "choice", "options": {"low": "010", "high": "090"}}
    entities = dict(components(lab, "pa", {"backlight": backlight}))
    assert entities["backlight"]["platform"] == "select" and "identify" not in entities
