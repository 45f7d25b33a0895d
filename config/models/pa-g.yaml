name: pa-g
extends: pa
description: PA series, G version
without: [factory_reset]
properties:
  source:
    options: {VGA: -PC, HDMI1: HD1, HDMI2: HD2, DisplayPort: HD3}
  key:
    # The manual has SOU in its example, though not in its list.
    options: {menu: MEN, up: -UP, down: DOW, enter: EXI, source: SOU}
