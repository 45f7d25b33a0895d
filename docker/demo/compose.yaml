# The bridge on simulated displays. Run this, and open the link that it prints:
#   docker compose -f docker/demo/compose.yaml up
# The broker is on 127.0.0.1:1883, user demo, password demo. "down -v" forgets your changes.
x-sicp2mqtt: &sicp2mqtt
  build: {context: ../.., dockerfile: docker/Dockerfile}
  read_only: true
  cap_drop: [ALL]

services:
  mosquitto:
    image: eclipse-mosquitto:2
    entrypoint: [sh, /mosquitto.sh]
    environment: {MQTT_USERNAME: demo, MQTT_PASSWORD: demo}
    ports:
      - "127.0.0.1:1883:1883"
    volumes:
      - ../mosquitto.sh:/mosquitto.sh:ro
      - ../mosquitto.conf:/mosquitto/config/mosquitto.conf:ro

  displays:
    <<: *sicp2mqtt
    command:
      - simulate
      - --listen=0.0.0.0:4001
      - --displays=1=pa-g,2-5=dk-ts,6=poe,7=sirius,8=ctouch
    healthcheck: {disable: true}

  # Copies the demo's configuration to where the bridge can save it. This borrows Mosquitto's image,
  # because the bridge's image has no shell.
  first-file:
    image: eclipse-mosquitto:2
    entrypoint:
      - sh
      - -ec
      - |
        [ -e /saved/sicp2mqtt.yaml ] || cp /demo.yaml /saved/sicp2mqtt.yaml
        chown -R 10001:20 /saved
    volumes:
      - ../../config/demo.yaml:/demo.yaml:ro
      - configuration:/saved

  sicp2mqtt:
    <<: *sicp2mqtt
    depends_on:
      mosquitto: {condition: service_started}
      displays: {condition: service_started}
      first-file: {condition: service_completed_successfully}
    ports:
      - "127.0.0.1:8099:8099"
    volumes:
      - configuration:/var/lib/sicp2mqtt
    environment:
      SICP2MQTT_WEB_LISTEN: 0.0.0.0:8099
      SICP2MQTT_MQTT_URL: mqtt://mosquitto
      SICP2MQTT_MQTT_USERNAME: demo
      SICP2MQTT_MQTT_PASSWORD: demo

volumes:
  configuration:
