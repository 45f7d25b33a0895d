name: poe
extends: pa
description: PA PoE series
properties:
  source:
    # The one HDMI socket is selected as HD2, but may be reported as HD1.
    options: {VGA: -PC, HDMI1: HD2, DisplayPort: HD3}
    also_reads: {HD1: HDMI1}
