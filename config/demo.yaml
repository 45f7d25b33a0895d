# The simulated displays of the demo. The demo runs on a copy of this file, which you may change.
chains:
  - name: lobby
    title: Lobby
    port: tcp://displays:4001
    displays:
      - {id: 1, model: pa-g, name: Reception, source_names: {HDMI1: Signage}}
      - {id: 2, model: dk-ts, name: Top left}
      - {id: 3, model: dk-ts, name: Top right}
      - {id: 4, model: dk-ts, name: Bottom left}
      - {id: 5, model: dk-ts, name: Bottom right}
      - {id: 6, model: poe, name: Menu board}
      - {id: 7, model: sirius, name: Shop window}
      - {id: 8, model: ctouch, name: Meeting room}

groups:
  - name: wall
    title: Welcome wall
    displays: [2-5]
    wall: {columns: 2, rows: 2}
