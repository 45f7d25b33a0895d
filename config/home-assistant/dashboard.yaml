# Paste this into the raw configuration editor of a new dashboard. It needs media_player.yaml.
views:
  - title: Lobby
    cards:
      - type: media-control
        entity: media_player.reception

      - type: entities
        title: Reception
        entities:
          - switch.reception
          - select.reception_source
          - number.reception_volume
          - number.reception_backlight
          - sensor.reception_signal

      # Tapping a button's entity presses it.
      - type: grid
        title: Remote control
        columns: 3
        cards:
          - {type: button, name: Menu, entity: button.reception_key_menu, tap_action: {action: toggle}}
          - {type: button, name: Up, entity: button.reception_key_up, tap_action: {action: toggle}}
          - {type: button, name: Source, entity: button.reception_key_source, tap_action: {action: toggle}}
          - {type: button, name: Left, entity: button.reception_key_left, tap_action: {action: toggle}}
          - {type: button, name: Enter, entity: button.reception_key_enter, tap_action: {action: toggle}}
          - {type: button, name: Right, entity: button.reception_key_right, tap_action: {action: toggle}}
          - {type: button, name: Exit, entity: button.reception_key_exit, tap_action: {action: toggle}}
          - {type: button, name: Down, entity: button.reception_key_down, tap_action: {action: toggle}}
          - {type: button, name: Mute, entity: switch.reception_mute, tap_action: {action: toggle}}

      - type: entities
        title: Whole lobby
        entities:
          - button.lobby_chain_all_on
          - button.lobby_chain_all_off
          - switch.wall
          - switch.wall_video_wall
          - sensor.lobby_chain_displays_online
