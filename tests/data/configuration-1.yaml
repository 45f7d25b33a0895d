# Every key of the first format. Later releases must open this file as it is.
# It stands in for its own PEM files too: CERTIFICATE, PRIVATE KEY.
mqtt:
  url: mqtts://localhost:8883
  username: bridge
  password: secret
  base_topic: site/displays
  client_id: displays
  ca_file: configuration-1.yaml
  cert_file: configuration-1.yaml
  key_file: configuration-1.yaml
homeassistant: {enabled: true, discovery_prefix: homeassistant, time_platform: text}
http: {listen: "127.0.0.1:9464"}
chains:
  - name: lobby
    port: tcp://127.0.0.1:4001
    model: dk-ts
    baud: 9600
    reply_timeout: 300ms
    frame_gap: 0ms
    warm_up: 20s
    poll: {fast: 2s, normal: 10s, slow: 5m}
    allow_factory_reset: false
    displays:
      - {id: 1, name: Reception, model: mine, area: Lobby, source_names: {HDMI1: Signage}}
      - {id: 2-10}
      - 11
groups:
  - name: wall
    area: Lobby
    displays: [lobby/2-10]
    wall: {columns: 3, rows: 3, bezel_horizontal: 10, bezel_vertical: 10}
models:
  - name: mine
    extends: pa
    maker: Maker
    description: Description
    without: [auto_adjust]
    properties:
      source: {options: {HDMI1: HD1}, also_reads: {HD2: HDMI1}, poll: slow}
      gain: {like: color, write: GAI, read: GAI, index: 1, read_data: "0000"}
      wipe: {type: action, write: WIP, options: {WIPE: "000"}, ack: -ON, destructive: true}
      hours:
        type: number
        read: HRS
        min: 0
        max: 9999
        digits: 4
        unit: h
        entity: {name: Hours, icon: "mdi:timer", device_class: duration, category: diagnostic,
                 enabled: false, slider: false}
