name: dk-ts
maker: GPO Display
description: DK (-A) 4K monitor or TS (-A) touch screen
properties:
  power: {write: PWR, read: PWS, also_reads: {DPM: "ON"}}
  source:
    write: MIN
    read: MIS
    options: {HDMI1: HD1, HDMI2: HD2, DP1: DP1, DP2: DP2}
  signal:
    read: SGS
    options: {power_off: "000", normal: "001", no_signal: "002", dpms: "003", abnormal: "004"}
  volume: {write: VOL, read: VOS}
  mute: {write: MUT, read: MUT}
  backlight: {write: DIM, read: DIS}
  key: {write: RMT}
  temperature: {read: TPS}
  fan: {write: FAN, read: FAS}
  fan_start_temperature: {write: TAT, read: TAS}
  fan_hysteresis: {write: THY, read: THS}
  shutdown_temperature: {write: TSD, read: TSS}
  auto_dimming: {write: ADC, read: ADS}
  ambient_max: {write: AMA, read: AMS}
  ambient_min: {write: ANA, read: ANS}
  illuminance: {read: LUX}
  video_wall: {write: VDW, read: VDW}
  wall_columns: {write: HSC}
  wall_rows: {write: VSC}
  wall_position: {write: SDS, read: SDS}
  wall_edge_horizontal: {write: HEG, max: 70}
  wall_edge_vertical: {write: VEG, max: 70}
