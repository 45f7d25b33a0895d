name: pa
maker: GPO Display
description: Panoramic PA series
properties:
  power: {write: PWR, read: PWS}
  source:
    write: MIN
    read: MIS
    options: {VGA: -PC, HDMI1: HD1, HDMI2: HD2}
  signal: {read: SGS}
  volume: {write: VOL, read: VOS}
  mute: {write: MUT}
  backlight: {write: DIM, read: DIS}
  key:
    # This model has only four keys. Up also moves right, down also moves left, and enter also
    # picks the source.
    write: RMT
    options: {menu: MEN, up: -UP, down: DOW, enter: EXI}
  auto_adjust: {write: AUT}
  factory_reset: {write: RST}
