# The bridge on simulated displays. The broker is on 127.0.0.1:1883, user demo, password demo.
#   docker compose -f docker/demo/compose.yaml up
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
    command: [simulate, --listen, "0.0.0.0:4001", --displays, "1=pa-g,2-3=dk-ts,4=sirius,5=ctouch"]
    healthcheck: {disable: true}

  sicp2mqtt:
    <<: *sicp2mqtt
    depends_on: [mosquitto, displays]
    environment:
      SICP2MQTT_PORT: tcp://displays:4001
      SICP2MQTT_MQTT_URL: mqtt://mosquitto
      SICP2MQTT_MQTT_USERNAME: demo
      SICP2MQTT_MQTT_PASSWORD: demo
