"""Runs Home Assistant's core with its MQTT integration, and answers requests in JSON lines.

`hass` itself would load much else, and try the network. This runs under the Python that Home
Assistant is installed for. Usage: hass_host.py FOLDER BROKER_PORT HTTP_PORT [INTEGRATION...]
"""

import asyncio
import importlib
import json
import logging
import sys
import time
from pathlib import Path
from unittest.mock import Mock

from homeassistant import auth, bootstrap, config, config_entries, const, core, loader  # isort: skip
from homeassistant import core_config  # isort: skip
from homeassistant.helpers import (
    area_registry,
    device_registry,
    entity_registry,
    intent,
    issue_registry,
)
from homeassistant.setup import async_setup_component

IS_RECENT = const.MAJOR_VERSION >= 2026
FAILURES = []


def store(folder, key, version, data, minor_version=1):
    document = {"key": key, "version": version, "minor_version": minor_version, "data": data}
    Path(folder, ".storage", key).write_text(json.dumps(document))


def configure(folder, http_port):
    Path(folder, ".storage").mkdir(exist_ok=True)
    text = "homeassistant: {time_zone: UTC, country: NL, packages: !include_dir_named packages}\n"
    http = {"server_host": ["127.0.0.1"], "server_port": http_port}
    if IS_RECENT:
        # In YAML this would be a trial of five minutes, after which it listens everywhere.
        stable = importlib.import_module("homeassistant.components.http.config")._DEFAULT_CONFIG
        data = {"stable": stable | http, "pending": None, "yaml_migration_done": True}
        store(folder, "http", 3, data, minor_version=2)
    else:
        text += f"http: {json.dumps(http)}\n"
    Path(folder, "configuration.yaml").write_text(text)
    store(folder, "onboarding", 4, {"done": ["user", "core_config", "analytics", "integration"]})


async def connect(hass, broker_port):
    flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
    broker = {"broker": "127.0.0.1", "port": broker_port}
    if IS_RECENT:
        broker["other_settings"] = {"set_ca_cert": "off", "set_client_cert": False}
    done = await hass.config_entries.flow.async_configure(flow["flow_id"], broker)
    assert done["type"] == "create_entry", done


def note_failure(event):
    """As the plainest automation would see it: any new state of an event entity."""
    old, new = event.data["old_state"], event.data["new_state"]
    if (
        old
        and new
        and new.domain == "event"
        and new.state not in (old.state, "unknown", "unavailable")
    ):
        FAILURES.append({"entity_id": new.entity_id, **new.attributes})


async def start(folder, broker_port, http_port, integrations):
    hass = core.HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    configure(folder, http_port)
    settings = await config.async_hass_config_yaml(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, settings)
    await loader.async_get_custom_components(hass)
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    await core_config.async_process_ha_core_config(hass, settings["homeassistant"])
    hass.bus.async_listen(const.EVENT_STATE_CHANGED, core.callback(note_failure))
    if "frontend" in integrations:
        # Its list of actions imports these libraries for sound and pictures, which it never uses.
        sys.modules |= {name: Mock() for name in ("pymicro_vad", "pyspeex_noise", "turbojpeg")}
    if "recorder" in integrations:
        importlib.import_module("homeassistant.helpers.recorder").async_initialize_recorder(hass)
    first = ["homeassistant", "http", "persistent_notification", *integrations, "mqtt"]
    for domain in [*first, *settings]:
        assert await async_setup_component(hass, domain, settings), domain
    await hass.async_start()
    if not hass.config_entries.async_entries("mqtt"):
        await connect(hass, broker_port)
    return hass


async def entities(hass):
    found = {}
    for entry in entity_registry.async_get(hass).entities.values():
        state = hass.states.get(entry.entity_id)
        found[entry.unique_id] = {
            "entity_id": entry.entity_id,
            "name": entry.original_name,
            "disabled": entry.disabled,
            "hidden": entry.hidden,
            "category": entry.entity_category,
            "device": entry.device_id,
            "state": state and state.state,
            "attributes": dict(state.attributes) if state else {},
        }
    return found


async def devices(hass):
    areas = area_registry.async_get(hass).areas
    known = device_registry.async_get(hass).devices
    return {
        min(device.identifiers)[1]: {
            "id": device.id,
            "name": device.name,
            "maker": device.manufacturer,
            "model": device.model_id,
            "hardware": device.hw_version,
            "area": device.area_id and areas[device.area_id].name,
            "via": device.via_device_id,
        }
        for device in (known if IS_RECENT else known.values())
    }


async def call(hass, action, data):
    await hass.services.async_call(*action.split("."), data, blocking=True)


async def person(hass, group):
    return await hass.auth.async_create_user("Tester", group_ids=[group])


async def call_as_guest(hass, action, data):
    """As somebody who is no administrator, such as a tablet on the wall."""
    if not await hass.auth.async_get_users():
        await person(hass, "system-admin")  # the first is the owner
    context = core.Context(user_id=(await person(hass, "system-users")).id)
    await hass.services.async_call(*action.split("."), data, blocking=True, context=context)


async def say(hass, sentence):
    answer = await hass.services.async_call(
        "conversation", "process", {"text": sentence}, blocking=True, return_response=True
    )
    return answer["response"]


async def intend(hass, name, slots):
    """As an assistant does once it has understood."""
    slots = {key: {"value": value} for key, value in slots.items()}
    return (
        await intent.async_handle(hass, "test", name, slots, assistant="conversation")
    ).as_dict()


async def token(hass, client_id):
    refresh = await hass.auth.async_create_refresh_token(
        await person(hass, "system-admin"), client_id
    )
    return {
        "refresh_token": refresh.token,
        "access_token": hass.auth.async_create_access_token(refresh),
    }


async def failures(_hass):
    return FAILURES


async def notifications(hass):
    return [note["message"] for note in hass.data.get("persistent_notification", {}).values()]


async def repairs(hass):
    return [key for key, issue in issue_registry.async_get(hass).issues.items() if issue.active]


async def rename(hass, old, new):
    entity_registry.async_get(hass).async_update_entity(old, new_entity_id=new)


async def progress(hass):
    """Cheap enough to ask while discovery is being timed."""
    registered = len(entity_registry.async_get(hass).entities)
    return {"registered": registered, "cpu": time.process_time()}


async def unavailable(hass):
    return sum(state.state == "unavailable" for state in hass.states.async_all())


async def enable_all(hass):
    registry = entity_registry.async_get(hass)
    for entry in [entry for entry in registry.entities.values() if entry.disabled]:
        registry.async_update_entity(entry.entity_id, disabled_by=None)


async def empty_shared_validators(_hass, platforms):
    """Makes a moment last: importing a platform empties them, and then compiles them anew."""
    for name in [*platforms, "schemas"]:
        module = await asyncio.to_thread(
            importlib.import_module, f"homeassistant.components.mqtt.{name}"
        )
    shared = module.MQTT_ENTITY_COMMON_SCHEMA.schema.values()
    compound = [validator for validator in shared if hasattr(validator, "_compiled")]
    for validator in compound:
        validator._compiled = []
    return len(compound)


async def main():
    logging.basicConfig(level=logging.WARNING, format="%(levelname)s %(name)s: %(message)s")
    hass = await start(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]), sys.argv[4:])
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        print(json.dumps(await globals()[name](hass, *arguments), default=str), flush=True)
    await hass.async_stop()


asyncio.run(main())
