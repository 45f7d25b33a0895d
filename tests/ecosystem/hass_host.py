"""Runs Home Assistant's core with its MQTT integration, and answers requests in JSON lines.

`hass` itself would load the frontend and much else, and try the network. This runs under the
Python that Home Assistant is installed for. Usage: hass_host.py FOLDER BROKER_PORT HTTP_PORT
"""

import asyncio
import importlib
import json
import logging
import sys
from pathlib import Path

from homeassistant import auth, bootstrap, config, config_entries, core, loader  # isort: skip
from homeassistant.helpers import area_registry, device_registry, entity_registry
from homeassistant.setup import async_setup_component


async def start(folder, broker_port, http_port):
    hass = core.HomeAssistant(folder)
    hass.config.skip_pip = True
    loader.async_setup(hass)
    Path(folder, "packages").mkdir(exist_ok=True)
    Path(folder, "configuration.yaml").write_text(
        "homeassistant: {time_zone: UTC, packages: !include_dir_named packages}\n"
        f"http: {{server_host: 127.0.0.1, server_port: {http_port}}}\n"
    )
    settings = await config.async_hass_config_yaml(hass)
    hass.config_entries = config_entries.ConfigEntries(hass, settings)
    await loader.async_get_custom_components(hass)
    await bootstrap.async_load_base_functionality(hass)
    hass.auth = await auth.auth_manager_from_config(hass, [], [])
    for domain in ("homeassistant", "http", "persistent_notification", "mqtt", *settings):
        assert await async_setup_component(hass, domain, settings), domain
    await hass.async_start()
    if not hass.config_entries.async_entries("mqtt"):
        flow = await hass.config_entries.flow.async_init("mqtt", context={"source": "user"})
        broker = {"broker": "127.0.0.1", "port": broker_port}
        done = await hass.config_entries.flow.async_configure(flow["flow_id"], broker)
        assert done["type"] == "create_entry", done
    return hass


async def entities(hass):
    found = {}
    for entry in entity_registry.async_get(hass).entities.values():
        state = hass.states.get(entry.entity_id)
        found[entry.unique_id] = {
            "entity_id": entry.entity_id,
            "disabled": entry.disabled,
            "category": entry.entity_category,
            "device": entry.device_id,
            "state": state and state.state,
            "attributes": dict(state.attributes) if state else {},
        }
    return found


async def devices(hass):
    areas = area_registry.async_get(hass).areas
    return {
        min(device.identifiers)[1]: {
            "id": device.id,
            "name": device.name,
            "maker": device.manufacturer,
            "model": device.model_id,
            "area": device.area_id and areas[device.area_id].name,
            "via": device.via_device_id,
        }
        for device in device_registry.async_get(hass).devices.values()
    }


async def call(hass, action, data):
    await hass.services.async_call(*action.split("."), data, blocking=True)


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
    hass = await start(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    while line := await asyncio.to_thread(sys.stdin.readline):
        name, *arguments = json.loads(line)
        print(json.dumps(await globals()[name](hass, *arguments), default=str), flush=True)
    await hass.async_stop()


asyncio.run(main())
