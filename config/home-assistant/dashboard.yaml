# From "sicp2mqtt home-assistant dashboard". It needs the package.
# Paste it into the raw configuration editor of a new dashboard.
views:
  - title: "Overview"
    path: overview
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Lobby"}
          - type: tile
            entity: media_player.reception
            name: "Reception"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: display-reception}
            icon_tap_action: {action: toggle}
          - type: tile
            entity: media_player.wall_tile_2
            name: "Wall tile 2"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: display-wall_tile_2}
            icon_tap_action: {action: toggle}
          - type: tile
            entity: media_player.wall_tile_3
            name: "Wall tile 3"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: display-wall_tile_3}
            icon_tap_action: {action: toggle}
          - type: tile
            entity: media_player.wall_tile_4
            name: "Wall tile 4"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: display-wall_tile_4}
            icon_tap_action: {action: toggle}
          - type: tile
            entity: media_player.wall_tile_5
            name: "Wall tile 5"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: display-wall_tile_5}
            icon_tap_action: {action: toggle}
      - type: grid
        cards:
          - {type: heading, heading: "Groups"}
          - type: tile
            entity: media_player.wall
            name: "Wall"
            state_content: [state, source]
            tap_action: {action: navigate, navigation_path: group-wall}
            icon_tap_action: {action: toggle}
      - type: grid
        cards:
          - {type: heading, heading: "Lobby chain"}
          - {type: tile, entity: button.lobby_chain_all_on, name: All on, hide_state: true, tap_action: {action: toggle}}
          - {type: tile, entity: button.lobby_chain_all_off, name: All off, hide_state: true, tap_action: {action: toggle}}
          - {type: tile, entity: binary_sensor.lobby_chain_port, name: Port}
          - {type: tile, entity: sensor.lobby_chain_displays_online, name: Displays online}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.lobby_chain_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.lobby_chain_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.lobby_chain_command_failed, state_not: [unknown, unavailable]}]

  - title: "Reception"
    path: display-reception
    subview: true
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.reception, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.reception_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.reception_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.reception_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.reception_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
      - type: grid
        cards:
          - {type: heading, heading: "Remote control"}
          - {type: tile, entity: button.reception_key_menu, name: Menu, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_up, name: Up, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_source, name: Source, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_left, name: Left, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_enter, name: Enter, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_right, name: Right, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_exit, name: Exit, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.reception_key_down, name: Down, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.reception_phase, name: Phase}
          - {type: tile, entity: binary_sensor.reception_connectivity, name: Connection}
          - {type: tile, entity: binary_sensor.reception_no_signal, name: Signal, color: red}
          - {type: tile, entity: sensor.reception_temperature, name: Temperature}
          - {type: tile, entity: button.reception_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.reception_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.reception_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.reception_command_failed, state_not: [unknown, unavailable]}]

  - title: "Wall tile 2"
    path: display-wall_tile_2
    subview: true
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.wall_tile_2, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.wall_tile_2_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.wall_tile_2_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_tile_2_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.wall_tile_2_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
      - type: grid
        cards:
          - {type: heading, heading: "Remote control"}
          - {type: tile, entity: button.wall_tile_2_key_menu, name: Menu, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_up, name: Up, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_source, name: Source, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_left, name: Left, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_enter, name: Enter, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_right, name: Right, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_exit, name: Exit, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_2_key_down, name: Down, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.wall_tile_2_phase, name: Phase}
          - {type: tile, entity: binary_sensor.wall_tile_2_connectivity, name: Connection}
          - {type: tile, entity: sensor.wall_tile_2_temperature, name: Temperature}
          - {type: tile, entity: button.wall_tile_2_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.wall_tile_2_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.wall_tile_2_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.wall_tile_2_command_failed, state_not: [unknown, unavailable]}]

  - title: "Wall tile 3"
    path: display-wall_tile_3
    subview: true
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.wall_tile_3, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.wall_tile_3_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.wall_tile_3_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_tile_3_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.wall_tile_3_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
      - type: grid
        cards:
          - {type: heading, heading: "Remote control"}
          - {type: tile, entity: button.wall_tile_3_key_menu, name: Menu, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_up, name: Up, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_source, name: Source, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_left, name: Left, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_enter, name: Enter, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_right, name: Right, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_exit, name: Exit, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_3_key_down, name: Down, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.wall_tile_3_phase, name: Phase}
          - {type: tile, entity: binary_sensor.wall_tile_3_connectivity, name: Connection}
          - {type: tile, entity: sensor.wall_tile_3_temperature, name: Temperature}
          - {type: tile, entity: button.wall_tile_3_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.wall_tile_3_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.wall_tile_3_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.wall_tile_3_command_failed, state_not: [unknown, unavailable]}]

  - title: "Wall tile 4"
    path: display-wall_tile_4
    subview: true
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.wall_tile_4, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.wall_tile_4_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.wall_tile_4_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_tile_4_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.wall_tile_4_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
      - type: grid
        cards:
          - {type: heading, heading: "Remote control"}
          - {type: tile, entity: button.wall_tile_4_key_menu, name: Menu, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_up, name: Up, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_source, name: Source, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_left, name: Left, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_enter, name: Enter, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_right, name: Right, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_exit, name: Exit, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_4_key_down, name: Down, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.wall_tile_4_phase, name: Phase}
          - {type: tile, entity: binary_sensor.wall_tile_4_connectivity, name: Connection}
          - {type: tile, entity: sensor.wall_tile_4_temperature, name: Temperature}
          - {type: tile, entity: button.wall_tile_4_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.wall_tile_4_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.wall_tile_4_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.wall_tile_4_command_failed, state_not: [unknown, unavailable]}]

  - title: "Wall tile 5"
    path: display-wall_tile_5
    subview: true
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.wall_tile_5, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.wall_tile_5_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.wall_tile_5_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_tile_5_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.wall_tile_5_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
      - type: grid
        cards:
          - {type: heading, heading: "Remote control"}
          - {type: tile, entity: button.wall_tile_5_key_menu, name: Menu, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_up, name: Up, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_source, name: Source, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_left, name: Left, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_enter, name: Enter, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_right, name: Right, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_exit, name: Exit, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
          - {type: tile, entity: button.wall_tile_5_key_down, name: Down, vertical: true, hide_state: true, tap_action: {action: toggle}, icon_tap_action: {action: toggle}, grid_options: {columns: 4}}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.wall_tile_5_phase, name: Phase}
          - {type: tile, entity: binary_sensor.wall_tile_5_connectivity, name: Connection}
          - {type: tile, entity: sensor.wall_tile_5_temperature, name: Temperature}
          - {type: tile, entity: button.wall_tile_5_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.wall_tile_5_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.wall_tile_5_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.wall_tile_5_command_failed, state_not: [unknown, unavailable]}]

  - title: "Wall"
    path: group-wall
    type: sections
    sections:
      - type: grid
        cards:
          - {type: heading, heading: "Tiles"}
          - type: grid
            columns: 2
            square: false
            grid_options: {columns: full}
            cards:
              - type: tile
                entity: media_player.wall_tile_2
                name: "Wall tile 2"
                state_content: [state, source]
                vertical: true
                tap_action: {action: navigate, navigation_path: display-wall_tile_2}
                icon_tap_action: {action: toggle}
              - type: tile
                entity: media_player.wall_tile_3
                name: "Wall tile 3"
                state_content: [state, source]
                vertical: true
                tap_action: {action: navigate, navigation_path: display-wall_tile_3}
                icon_tap_action: {action: toggle}
              - type: tile
                entity: media_player.wall_tile_4
                name: "Wall tile 4"
                state_content: [state, source]
                vertical: true
                tap_action: {action: navigate, navigation_path: display-wall_tile_4}
                icon_tap_action: {action: toggle}
              - type: tile
                entity: media_player.wall_tile_5
                name: "Wall tile 5"
                state_content: [state, source]
                vertical: true
                tap_action: {action: navigate, navigation_path: display-wall_tile_5}
                icon_tap_action: {action: toggle}
        column_span: 1
      - type: grid
        cards:
          - {type: heading, heading: "Controls"}
          - {type: tile, entity: switch.wall, name: Power, features: [{type: toggle}]}
          - {type: tile, entity: select.wall_source, name: Source, features: [{type: select-options}]}
          - {type: tile, entity: number.wall_volume, name: Volume, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_mute, name: Mute, features: [{type: toggle}]}
          - {type: tile, entity: number.wall_backlight, name: Backlight, features: [{type: numeric-input, style: slider}]}
          - {type: tile, entity: switch.wall_video_wall, name: One picture, features: [{type: toggle}]}
      - type: grid
        cards:
          - {type: heading, heading: "Status"}
          - {type: tile, entity: sensor.wall_phase, name: Phase}
          - {type: tile, entity: sensor.wall_temperature, name: Temperature}
          - {type: tile, entity: button.wall_identify, name: Identify, hide_state: true, tap_action: {action: toggle}}
          - type: markdown
            content: "<p><b>Last failed command</b>, {{ as_timestamp(states('event.wall_command_failed'), 0) | timestamp_custom('%d %b %H:%M') }}<br>{{ state_attr('event.wall_command_failed', 'error') | e }}</p>"
            visibility: [{condition: state, entity: event.wall_command_failed, state_not: [unknown, unavailable]}]
