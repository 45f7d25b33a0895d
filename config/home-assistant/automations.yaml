# An example package: opening hours for the chain "lobby", a fallback when "Reception" loses its
# picture, and a notification when a command fails.
input_datetime:
  lobby_opens: {name: Lobby opens, has_date: false, has_time: true}
  lobby_closes: {name: Lobby closes, has_date: false, has_time: true}

automation:
  - id: lobby_opening_hours
    alias: Lobby opening hours
    triggers:
      - {trigger: time, at: input_datetime.lobby_opens, id: "on"}
      - {trigger: time, at: input_datetime.lobby_closes, id: "off"}
    conditions:
      # Both helpers start at midnight; do nothing until they have been set.
      - "{{ states('input_datetime.lobby_opens') != states('input_datetime.lobby_closes') }}"
    actions:
      - action: button.press
        target: {entity_id: "button.lobby_chain_all_{{ trigger.id }}"}

  - id: reception_no_signal
    alias: Reception has no signal
    triggers:
      - trigger: state
        entity_id: sensor.reception_signal
        to: no_signal
        for: {seconds: 15}
    actions:
      - action: persistent_notification.create
        data:
          notification_id: reception_no_signal
          message: "Reception has no signal on {{ states('select.reception_source') }}."
      - action: select.select_option
        target: {entity_id: select.reception_source}
        data: {option: Signage}

  - id: lobby_command_failed
    alias: A display's command failed
    mode: queued
    triggers:
      - trigger: state
        entity_id:
          - event.reception_command_failed
          - event.wall_command_failed
          - event.lobby_chain_command_failed
        # It is unavailable only while Home Assistant itself has no broker.
        not_from: unavailable
        not_to: [unavailable, unknown]
    conditions:
      - "{{ trigger.from_state is not none }}"
    actions:
      - action: persistent_notification.create
        data:
          notification_id: "{{ trigger.entity_id }}"
          title: "{{ trigger.to_state.name }}"
          message: "{{ trigger.to_state.attributes.error }}"
