name: pa-g
extends: pa
description: PA series, G version
without: [factory_reset]
properties:
  source:
    options: {VGA: -PC, HDMI1: HD1, HDMI2: HD2, DisplayPort: HD3}
  key:
    # The manual shows the key SOU in an example, though its list of keys leaves it out.
    options: {menu: MEN, up: -UP, down: DOW, enter: EXI, source: SOU}
