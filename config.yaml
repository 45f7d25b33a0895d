# The Home Assistant app, for Supervisor; DOCS.md is its manual. The bridge's own configuration is
# another file: see config/sicp2mqtt.example.yaml.
name: sicp2mqtt
slug: sicp2mqtt
version: "1.1.0"
description: Control GPO Display and CTOUCH screens and video walls over RS-232
arch: [aarch64, amd64]
# Before this release, ingress holds back the page's events.
homeassistant: "2026.2.0"
# The bridge takes its signals itself, and starts no process.
init: false

uart: true
# Not "need": the broker may be elsewhere.
services: ["mqtt:want"]
# Also called app_config since Supervisor 2026.07; this name works before and after.
map:
  - type: addon_config
    read_only: false

# The database is in that folder too. Supervisor copies one file after another while the app runs,
# and gives up the whole backup if a file shrinks or one of these commands fails.
backup_pre: sicp2mqtt backup begin --never-fail
backup_post: sicp2mqtt backup end --never-fail

ingress: true
ingress_port: 8099
panel_title: Displays
panel_icon: mdi:monitor-multiple

# Variables win over the file, so no edit on the page can shut ingress out.
environment:
  SICP2MQTT_CONFIG: /config/sicp2mqtt.yaml
  SICP2MQTT_SUPERVISOR: supervisor
  SICP2MQTT_WEB_LISTEN: "0.0.0.0:8099"
  SICP2MQTT_WEB_TRUSTED_PROXY: "172.30.32.2"
