name: sirius
extends: dk-ts
description: Sirius OLED video wall
without: [signal]
properties:
  power: {read: null, also_reads: null}
  source:
    options: {HDMI1: HD1, HDMI2: HD2, HDMI3: HD3, DP1: DP1, DP2: DP2}
  wall_edge_horizontal: {max: 200}
  wall_edge_vertical: {max: 200}
  clock: {write: CTM, read: CTS}
  off_timer: {write: FTA, read: FTA}
  off_time: {write: FTM, read: FTS}
  on_timer: {write: NTA, read: NTA}
  on_time: {write: NTM, read: NTS}
  displayport_speed: {write: DPS, read: DPS}
