#!/bin/sh
# Starts Mosquitto with one user, from MQTT_USERNAME and MQTT_PASSWORD. Fails if either is empty.
set -eu
umask 077
rm -f /tmp/passwords
mosquitto_passwd -b -c /tmp/passwords "${MQTT_USERNAME:?}" "${MQTT_PASSWORD:?}"
chown mosquitto:mosquitto /tmp/passwords /mosquitto/data
exec mosquitto -c /mosquitto/config/mosquitto.conf
