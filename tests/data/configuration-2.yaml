# Every key and form that 1.1.0 added. Later releases must read it as configuration-2.json says.
x-shared: &shared {model: sirius, sync_clock: true}
mqtt: mqtt://localhost
homeassistant: false
http: 127.0.0.1:9464
web:
  listen: 127.0.0.1:8099
  password: secret
  hosts: [displays.example.org]
  trusted_proxy: 127.0.0.2
chains:
  - <<: *shared
    name: lobby
    title: Main lobby
    port: socket://127.0.0.1:4001
    displays: [1-2]
  - name: Große Straße_2
    port: 127.0.0.1:4002
    displays: [{id: 1, model: mine}]
  - {name: Большой зал Щёлково, port: /dev/ttyUSB0}
  - {name: 大厅 2F, port: /dev/ttyUSB1}
groups:
  - name: wall
    title: The wall
    stagger: 2s
    displays: [Main lobby/1-2]
  - name: Shop Window
    displays: [Große Straße_2/1]
models:
  - name: mine
    extends: dk-ts
    properties:
      hours: {type: number, read: HRS, in_group: highest, entity: {hidden: true}}
      temperature: {in_group: mean}
      illuminance: {in_group: same}
      signal: {in_group: [no_signal, normal]}
