# From "sicp2mqtt home-assistant package": a media player for each display and group.
# Save it in Home Assistant's folder of packages, and restart.
template:
  - media_player:
      - name: "Reception player"
        unique_id: sicp2mqtt_lobby_001_player
        default_entity_id: media_player.reception
        device_class: tv
        availability: "{{ not is_state('switch.reception', 'unavailable') }}"
        state: "{{ states('switch.reception') if has_value('switch.reception') else none }}"
        source: "{{ states('select.reception_source') if has_value('select.reception_source') else none }}"
        source_list: "{{ state_attr('select.reception_source', 'options') or [] }}"
        volume_level: "{{ states('number.reception_volume') | float / 100 if has_value('number.reception_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.reception_mute', 'on') if has_value('switch.reception_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.reception}
          - wait_template: "{{ not is_state('select.reception_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.reception}
        select_source:
          action: select.select_option
          target: {entity_id: select.reception_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.reception_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.reception_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.reception_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.reception_mute}
      - name: "Wall tile 2 player"
        unique_id: sicp2mqtt_lobby_002_player
        default_entity_id: media_player.wall_tile_2
        device_class: tv
        optimistic: true
        availability: "{{ not is_state('switch.wall_tile_2', 'unavailable') }}"
        state: "{{ states('switch.wall_tile_2') if has_value('switch.wall_tile_2') else none }}"
        source: "{{ states('select.wall_tile_2_source') if has_value('select.wall_tile_2_source') else none }}"
        source_list: "{{ state_attr('select.wall_tile_2_source', 'options') or [] }}"
        volume_level: "{{ states('number.wall_tile_2_volume') | float / 100 if has_value('number.wall_tile_2_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.wall_tile_2_mute', 'on') if has_value('switch.wall_tile_2_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.wall_tile_2}
          - wait_template: "{{ not is_state('select.wall_tile_2_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.wall_tile_2}
        select_source:
          action: select.select_option
          target: {entity_id: select.wall_tile_2_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.wall_tile_2_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.wall_tile_2_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.wall_tile_2_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.wall_tile_2_mute}
      - name: "Wall tile 3 player"
        unique_id: sicp2mqtt_lobby_003_player
        default_entity_id: media_player.wall_tile_3
        device_class: tv
        optimistic: true
        availability: "{{ not is_state('switch.wall_tile_3', 'unavailable') }}"
        state: "{{ states('switch.wall_tile_3') if has_value('switch.wall_tile_3') else none }}"
        source: "{{ states('select.wall_tile_3_source') if has_value('select.wall_tile_3_source') else none }}"
        source_list: "{{ state_attr('select.wall_tile_3_source', 'options') or [] }}"
        volume_level: "{{ states('number.wall_tile_3_volume') | float / 100 if has_value('number.wall_tile_3_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.wall_tile_3_mute', 'on') if has_value('switch.wall_tile_3_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.wall_tile_3}
          - wait_template: "{{ not is_state('select.wall_tile_3_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.wall_tile_3}
        select_source:
          action: select.select_option
          target: {entity_id: select.wall_tile_3_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.wall_tile_3_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.wall_tile_3_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.wall_tile_3_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.wall_tile_3_mute}
      - name: "Wall tile 4 player"
        unique_id: sicp2mqtt_lobby_004_player
        default_entity_id: media_player.wall_tile_4
        device_class: tv
        optimistic: true
        availability: "{{ not is_state('switch.wall_tile_4', 'unavailable') }}"
        state: "{{ states('switch.wall_tile_4') if has_value('switch.wall_tile_4') else none }}"
        source: "{{ states('select.wall_tile_4_source') if has_value('select.wall_tile_4_source') else none }}"
        source_list: "{{ state_attr('select.wall_tile_4_source', 'options') or [] }}"
        volume_level: "{{ states('number.wall_tile_4_volume') | float / 100 if has_value('number.wall_tile_4_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.wall_tile_4_mute', 'on') if has_value('switch.wall_tile_4_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.wall_tile_4}
          - wait_template: "{{ not is_state('select.wall_tile_4_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.wall_tile_4}
        select_source:
          action: select.select_option
          target: {entity_id: select.wall_tile_4_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.wall_tile_4_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.wall_tile_4_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.wall_tile_4_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.wall_tile_4_mute}
      - name: "Wall tile 5 player"
        unique_id: sicp2mqtt_lobby_005_player
        default_entity_id: media_player.wall_tile_5
        device_class: tv
        optimistic: true
        availability: "{{ not is_state('switch.wall_tile_5', 'unavailable') }}"
        state: "{{ states('switch.wall_tile_5') if has_value('switch.wall_tile_5') else none }}"
        source: "{{ states('select.wall_tile_5_source') if has_value('select.wall_tile_5_source') else none }}"
        source_list: "{{ state_attr('select.wall_tile_5_source', 'options') or [] }}"
        volume_level: "{{ states('number.wall_tile_5_volume') | float / 100 if has_value('number.wall_tile_5_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.wall_tile_5_mute', 'on') if has_value('switch.wall_tile_5_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.wall_tile_5}
          - wait_template: "{{ not is_state('select.wall_tile_5_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.wall_tile_5}
        select_source:
          action: select.select_option
          target: {entity_id: select.wall_tile_5_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.wall_tile_5_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.wall_tile_5_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.wall_tile_5_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.wall_tile_5_mute}
      - name: "Wall player"
        unique_id: sicp2mqtt_group_wall_player
        default_entity_id: media_player.wall
        device_class: tv
        optimistic: true
        availability: "{{ not is_state('switch.wall', 'unavailable') }}"
        state: "{{ states('switch.wall') if has_value('switch.wall') else none }}"
        source: "{{ states('select.wall_source') if has_value('select.wall_source') else none }}"
        source_list: "{{ state_attr('select.wall_source', 'options') or [] }}"
        volume_level: "{{ states('number.wall_volume') | float / 100 if has_value('number.wall_volume') else none }}"
        is_volume_muted: "{{ is_state('switch.wall_mute', 'on') if has_value('switch.wall_mute') else none }}"
        turn_on:
          - action: switch.turn_on
            target: {entity_id: switch.wall}
          - wait_template: "{{ not is_state('select.wall_source', 'unavailable') }}"
            timeout: 5
        turn_off:
          action: switch.turn_off
          target: {entity_id: switch.wall}
        select_source:
          action: select.select_option
          target: {entity_id: select.wall_source}
          data: {option: "{{ source }}"}
        volume_set:
          action: number.set_value
          target: {entity_id: number.wall_volume}
          data: {value: "{{ (volume_level * 100) | round }}"}
        volume_up:
          action: button.press
          target: {entity_id: button.wall_volume_up}
        volume_down:
          action: button.press
          target: {entity_id: button.wall_volume_down}
        volume_mute:
          action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
          target: {entity_id: switch.wall_mute}
