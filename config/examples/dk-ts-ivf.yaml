name: dk-ts-ivf
extends: dk-ts
description: DK series with a third HDMI socket
properties:
  source:
    options: {HDMI1: HD1, HDMI2: HD2, HDMI3: HD3, DP1: DP1}
  hdmi_format:
    type: choice
    write: IVF
    options: {"RGB 4:4:4": R44, "YCbCr 4:4:4": Y44, "YCbCr 4:2:2": Y22}
    entity: {name: HDMI format, icon: "mdi:palette-swatch", category: config}
