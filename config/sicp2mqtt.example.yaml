# Only mqtt.url and a chain's port are required. Check a file with: sicp2mqtt check --config FILE
mqtt:
  url: mqtt://localhost:1883
  base_topic: sicp2mqtt
  # username: sicp2mqtt
  # password: 'secret'            # or password_file
  # echo: false                   # for a broker that never sends a client its own messages

homeassistant:
  enabled: true
  time_platform: time             # use "text" for Home Assistant before 2026.5

http:
  listen: 127.0.0.1:9464          # /health and /metrics

# web:
#   listen: 127.0.0.1:8099        # the page and the HTTP API

# storage:                        # or "storage: off", which keeps nothing
#   file: /var/lib/sicp2mqtt/sicp2mqtt.db   # the default if this file is in /etc; else beside it
#   history: 400d                 # how long events are kept

chains:
  - name: lobby                   # part of the topics, where "Main Lobby" would become main-lobby
    port: /dev/ttyUSB0            # better: the stable name that "sicp2mqtt ports" prints
    model: sirius                 # for the displays below that have no model of their own
    reply_timeout: 300ms
    poll: {fast: 2s, normal: 10s, slow: 5m}
    displays:                     # leave this out, and the bridge scans for displays
      - id: 1
        name: Reception
        model: dk-ts
        area: Lobby
        source_names: {HDMI1: Signage}
      - {id: 2-5, name: Wall tile, area: Lobby}

groups:
  - name: wall
    displays: [2-5]               # row by row from the top left; with several chains: lobby/2-5
    wall: {columns: 2, rows: 2}
