"""Names that the demo and its integration share."""

from homeassistant.util.hass_dict import HassKey

from .simulator.live import LiveHouse

DOMAIN = "demo_house"
DATA_HOUSE: HassKey[LiveHouse] = HassKey(DOMAIN)

PRICE = "sensor.spot_price"
WEATHER = "weather.home"
HOUSE_METER = "sensor.house_meter"
PUMP_METER = "sensor.heat_pump_meter"
OUTDOOR = "sensor.outdoor_temperature"
