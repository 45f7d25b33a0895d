# The bridge and a broker. Put your settings into docker/.env, as docs/install.md shows, and then:
#   docker compose -f docker/compose.yaml up -d
#   docker compose -f docker/compose.yaml logs sicp2mqtt    # has the link to the page
services:
  mosquitto:
    image: eclipse-mosquitto:2
    restart: unless-stopped
    entrypoint: [sh, /mosquitto.sh]
    environment:
      MQTT_USERNAME: sicp2mqtt
      MQTT_PASSWORD: ${MQTT_PASSWORD:?put MQTT_PASSWORD into docker/.env}
    ports:
      - "1883:1883"
    volumes:
      - ./mosquitto.sh:/mosquitto.sh:ro
      - ./mosquitto.conf:/mosquitto/config/mosquitto.conf:ro
      - retained:/mosquitto/data

  sicp2mqtt:
    build: {context: .., dockerfile: docker/Dockerfile}
    restart: unless-stopped
    depends_on: [mosquitto]
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    # Docker will not start this container while the adapter is missing, and does not try again. If
    # the host may boot without the adapter, follow "Hot-plug" in docs/install.md instead.
    devices:
      - ${SERIAL_DEVICE:-/dev/ttyUSB0}:/dev/ttyUSB0
    group_add:
      - "${SERIAL_GROUP:-20}"
    ports:
      - "${WEB_PORT:-8099}:8099"
    environment:
      TZ: ${TZ:-UTC}
      SICP2MQTT_WEB_LISTEN: 0.0.0.0:8099
      # If this is empty, the bridge makes a password up at each start, and logs a link with it.
      SICP2MQTT_WEB_PASSWORD: ${WEB_PASSWORD:-}
      SICP2MQTT_PORT: /dev/ttyUSB0
      SICP2MQTT_MQTT_URL: mqtt://mosquitto
      SICP2MQTT_MQTT_USERNAME: sicp2mqtt
      SICP2MQTT_MQTT_PASSWORD: ${MQTT_PASSWORD:?put MQTT_PASSWORD into docker/.env}
    volumes:
      # Where the bridge keeps its configuration and its database.
      - configuration:/var/lib/sicp2mqtt
      # To use a configuration of your own, which the page cannot change, add this as well:
      # - ./sicp2mqtt.yaml:/etc/sicp2mqtt/sicp2mqtt.yaml:ro

volumes:
  configuration:
  retained:
