# The properties that all models share: the type of each, and how it looks in Home Assistant. This
# file has no commands. A model gets one of these properties only if it lists the property with a
# `write` or `read` command of its own. docs/adding-a-model.md explains the keys.

power:
  type: switch
  poll: fast
  entity: {icon: "mdi:television"}
source:
  type: choice
  poll: normal
  entity: {icon: "mdi:video-input-hdmi"}
signal:
  type: choice
  poll: normal
  options: {power_off: "000", normal: "001", no_signal: "002", dpms: "003"}
  in_group: [abnormal, no_signal, dpms, power_off, normal]
  entity: {icon: "mdi:video-check"}
volume:
  type: number
  poll: normal
  unit: "%"
  entity: {icon: "mdi:volume-high", slider: true}
mute:
  type: switch
  poll: normal
  entity: {icon: "mdi:volume-mute", category: config}
backlight:
  type: number
  poll: normal
  unit: "%"
  entity: {icon: "mdi:brightness-6", slider: true}
key:
  type: action
  options: {menu: MEN, source: SOU, left: LEF, right: RIG, enter: ENT, up: -UP, down: DOW, exit: EXI}
  entity: {icon: "mdi:remote-tv", category: config, hidden: true}
auto_adjust:
  type: action
  options: {PRESS: -PC}
  entity: {icon: "mdi:auto-fix", category: config}
factory_reset:
  type: action
  options: {RESET: "000"}
  ack: -ON
  destructive: true
  entity: {icon: "mdi:restore-alert", category: config, enabled: false}

temperature:
  type: number
  poll: normal
  max: 999
  unit: °C
  in_group: highest
  entity: {device_class: temperature, category: diagnostic}
fan:
  type: choice
  options: {auto: AUT, "on": -ON, "off": "OFF"}
  entity: {icon: "mdi:fan", category: config}
fan_start_temperature:
  type: number
  unit: °C
  entity: {device_class: temperature, category: config, hidden: true}
fan_hysteresis:
  # This is a difference between temperatures. With a device class, Home Assistant would convert it
  # to °F as if it were a temperature.
  type: number
  unit: °C
  entity: {icon: "mdi:thermometer-lines", category: config, hidden: true}
shutdown_temperature:
  type: number
  min: 70
  unit: °C
  entity: {device_class: temperature, category: config, hidden: true}

auto_dimming:
  type: switch
  entity: {icon: "mdi:brightness-auto", category: config}
ambient_max: &ambient
  type: number
  digits: 4
  max: 3000
  unit: lx
  entity: {device_class: illuminance, category: config, hidden: true}
ambient_min: *ambient
illuminance:
  type: number
  poll: normal
  digits: 4
  max: 9999
  unit: lx
  in_group: mean
  entity: {device_class: illuminance}

video_wall:
  type: switch
  entity: {icon: "mdi:view-grid", category: config}
wall_columns:
  type: number
  min: 1
  max: 10
  entity: {icon: "mdi:view-column", category: config, hidden: true}
wall_rows:
  type: number
  min: 1
  max: 10
  entity: {icon: "mdi:view-sequential", category: config, hidden: true}
wall_position:
  type: number
  min: 1
  read_data: "0010"
  entity: {icon: "mdi:numeric", category: config, hidden: true}
wall_edge_horizontal:
  type: number
  max: 200
  entity: {icon: "mdi:arrow-expand-horizontal", category: config, hidden: true}
wall_edge_vertical:
  type: number
  max: 200
  entity: {icon: "mdi:arrow-expand-vertical", category: config, hidden: true}

clock:
  type: clock
  entity: {name: Clock last set to, icon: "mdi:clock-outline", category: config}
off_timer: &timer
  type: switch
  read_data: -ON0
  entity: {icon: "mdi:timer-outline", category: config}
on_timer: *timer
off_time:
  type: time
  entity: {icon: "mdi:clock-end", category: config}
on_time:
  type: time
  entity: {icon: "mdi:clock-start", category: config}

displayport_speed:
  type: choice
  options: {2.7G: "027", 5.4G: "054"}
  entity: {name: DisplayPort speed, icon: "mdi:speedometer", category: config, hidden: true}
remote_lock: &lock
  type: switch
  entity: {icon: "mdi:lock", category: config}
keypad_lock: *lock
color:
  type: number
  max: 255
  entity: {icon: "mdi:palette", category: config, enabled: false}
