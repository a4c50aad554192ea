blueprint:
  name: "Heat Horizon: tell me when the peak step is at risk"
  description: >-
    Sends a message when the chance of ending the month in the next step of the peak fee rises above
    a limit, so that you can put off the oven, the dryer or the car.
  domain: automation
  homeassistant:
    min_version: 2026.10.0
  input:
    chance:
      name: Next step chance sensor
      default: sensor.heat_horizon_next_step_chance
      selector:
        entity:
          filter:
            domain: sensor
            integration: heat_horizon
    limit:
      name: Tell me above
      default: 50
      selector:
        number:
          min: 5
          max: 95
          step: 5
          unit_of_measurement: "%"
    tell:
      name: How to tell
      description: The text is in the variable `message`.
      default:
        - action: persistent_notification.create
          data:
            title: Heat Horizon
            message: "{{ message }}"
      selector:
        action:

triggers:
  - trigger: numeric_state
    entity_id: !input chance
    above: !input limit
conditions:
  # A restart is no news.
  - "{{ trigger.from_state is not none and trigger.from_state.state | is_number }}"
actions:
  - variables:
      message: >-
        The chance of passing the next step of the peak fee this month is now
        {{ trigger.to_state.state }} %.
  - sequence: !input tell
