#!/bin/sh
# Starts Mosquitto with the one user that the environment gives, and never without a password.
set -eu
umask 077
rm -f /tmp/passwords
printf '%s:%s\n' "${MQTT_USERNAME:?}" "${MQTT_PASSWORD:?}" >/tmp/passwords
mosquitto_passwd -U /tmp/passwords
chown mosquitto:mosquitto /tmp/passwords /mosquitto/data
exec mosquitto -c /mosquitto/config/mosquitto.conf
