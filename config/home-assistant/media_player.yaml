# A package: one display as a media player. It is written for "Reception" of the example
# configuration; replace "reception" with your display's name.
template:
  - sensor:
      # A media player's volume runs from 0 to 1.
      - name: Reception volume level
        unique_id: reception_volume_level
        availability: "{{ has_value('number.reception_volume') }}"
        state: "{{ states('number.reception_volume') | float(0) / 100 }}"

media_player:
  - platform: universal
    name: Reception
    unique_id: reception_media_player
    device_class: tv
    state_template: "{{ states('switch.reception') }}"
    attributes:
      source: select.reception_source
      source_list: select.reception_source|options
      volume_level: sensor.reception_volume_level
      is_volume_muted: switch.reception_mute
    commands:
      turn_on:
        action: switch.turn_on
        target: {entity_id: switch.reception}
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
      volume_mute:
        action: "switch.turn_{{ 'on' if is_volume_muted else 'off' }}"
        target: {entity_id: switch.reception_mute}
