name: ctouch
maker: CTOUCH
description: CTOUCH display with SICP V2.0
properties:
  power: {write: PWR}
  source:
    write: MIN
    options: {HDMI: DVI, Component: COM, VGA: -PC, AV: -AV}
  volume: {write: VOL}
  mute: {write: MUT}
  key: {write: RMT}
  wall_columns: {write: HSC}
  wall_rows: {write: VSC}
  wall_position: {write: SDS}
  wall_edge_horizontal: {write: HEG}
  wall_edge_vertical: {write: VEG}
  remote_lock: {write: RML}
  keypad_lock: {write: KPL}

  color_hdmi_brightness: {like: color, write: FCD, read: FCD, index: 0}
  color_hdmi_red_offset: {like: color, write: FCD, read: FCD, index: 1}
  color_hdmi_green_offset: {like: color, write: FCD, read: FCD, index: 2}
  color_hdmi_blue_offset: {like: color, write: FCD, read: FCD, index: 3}
  color_hdmi_contrast: {like: color, write: FCD, read: FCD, index: 4}
  color_hdmi_red_gain: {like: color, write: FCD, read: FCD, index: 5}
  color_hdmi_green_gain: {like: color, write: FCD, read: FCD, index: 6}
  color_hdmi_blue_gain: {like: color, write: FCD, read: FCD, index: 7}

  color_pc_brightness: {like: color, write: FCP, read: FCP, index: 0}
  color_pc_red_offset: {like: color, write: FCP, read: FCP, index: 1}
  color_pc_green_offset: {like: color, write: FCP, read: FCP, index: 2}
  color_pc_blue_offset: {like: color, write: FCP, read: FCP, index: 3}
  color_pc_contrast: {like: color, write: FCP, read: FCP, index: 4}
  color_pc_red_gain: {like: color, write: FCP, read: FCP, index: 5}
  color_pc_green_gain: {like: color, write: FCP, read: FCP, index: 6}
  color_pc_blue_gain: {like: color, write: FCP, read: FCP, index: 7}

  color_component_brightness: {like: color, write: FCC, read: FCC, index: 0}
  color_component_red_offset: {like: color, write: FCC, read: FCC, index: 1}
  color_component_green_offset: {like: color, write: FCC, read: FCC, index: 2}
  color_component_blue_offset: {like: color, write: FCC, read: FCC, index: 3}
  color_component_contrast: {like: color, write: FCC, read: FCC, index: 4}
  color_component_red_gain: {like: color, write: FCC, read: FCC, index: 5}
  color_component_green_gain: {like: color, write: FCC, read: FCC, index: 6}
  color_component_blue_gain: {like: color, write: FCC, read: FCC, index: 7}

  color_av_brightness: {like: color, write: FCA, read: FCA, index: 0}
  color_av_red_offset: {like: color, write: FCA, read: FCA, index: 1}
  color_av_green_offset: {like: color, write: FCA, read: FCA, index: 2}
  color_av_blue_offset: {like: color, write: FCA, read: FCA, index: 3}
  color_av_contrast: {like: color, write: FCA, read: FCA, index: 4}
  color_av_red_gain: {like: color, write: FCA, read: FCA, index: 5}
  color_av_green_gain: {like: color, write: FCA, read: FCA, index: 6}
  color_av_blue_gain: {like: color, write: FCA, read: FCA, index: 7}
