"""The domain, and the keys under which set-up is stored."""

from typing import Final

DOMAIN: Final = "heat_horizon"
NAME: Final = "Heat Horizon"
EVENT_ACTIVITY: Final = f"{DOMAIN}_activity"
SUBENTRY_ROOM: Final = "room"

# The house, in the entry's data
CONF_PRICE_SENSOR: Final = "price_sensor"
CONF_WEATHER: Final = "weather"
CONF_HOUSE_METER: Final = "house_meter"
CONF_PUMP_METER: Final = "pump_meter"
CONF_OUTDOOR_SENSOR: Final = "outdoor_sensor"
CONF_IRRADIANCE_SENSOR: Final = "irradiance_sensor"
CONF_TARIFF: Final = "tariff"

# The house, in the entry's options
CONF_QUIET_START: Final = "quiet_start"
CONF_QUIET_END: Final = "quiet_end"
CONF_OVERRIDE_HOURS: Final = "override_hours"

# A room, in its subentry's data. Temperatures are stored in °C.
CONF_PUMP: Final = "pump"
CONF_TEMPERATURE_SENSOR: Final = "temperature_sensor"
CONF_WINDOW_SENSOR: Final = "window_sensor"
CONF_SCHEDULE: Final = "schedule"
CONF_OUTDOOR_UNIT: Final = "outdoor_unit"
CONF_DAY_TEMPERATURE: Final = "day_temperature"
CONF_NIGHT_TEMPERATURE: Final = "night_temperature"
CONF_AWAY_TEMPERATURE: Final = "away_temperature"
CONF_DAY_START: Final = "day_start"
CONF_NIGHT_START: Final = "night_start"
CONF_PREHEAT: Final = "preheat"

# Entities that are looked up by their unique id
KEY_MODE: Final = "mode"
KEY_OPTIMISER: Final = "optimiser"

FEELING_TOO_COLD: Final = "too_cold"
FEELING_TOO_WARM: Final = "too_warm"
