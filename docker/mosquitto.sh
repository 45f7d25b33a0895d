#!/bin/sh
# Starts Mosquitto with the one user that the environment gives, and never without a password.
set -eu
umask 077
rm -f /tmp/passwords
mosquitto_passwd -b -c /tmp/passwords "${MQTT_USERNAME:?}" "${MQTT_PASSWORD:?}"
chown mosquitto:mosquitto /tmp/passwords /mosquitto/data
exec mosquitto -c /mosquitto/config/mosquitto.conf
