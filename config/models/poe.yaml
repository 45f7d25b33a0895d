name: poe
extends: pa
description: PA PoE series
properties:
  source:
    # The only HDMI input is selected with the code HD2, but the display may report it as HD1.
    options: {VGA: -PC, HDMI1: HD2, DisplayPort: HD3}
    also_reads: {HD1: HDMI1}
