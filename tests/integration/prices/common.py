from datetime import date, datetime, timedelta
from zoneinfo import ZoneInfo

from homeassistant.util import dt as dt_util

from custom_components.heat_horizon.config import HouseConfig
from custom_components.heat_horizon.sources.prices import PriceFeed
from tests.integration.fakes.nordpool import period_starts

OSLO = ZoneInfo("Europe/Oslo")
HOUR, QUARTER = timedelta(hours=1), timedelta(minutes=15)
TODAY, TOMORROW = date(2026, 12, 15), date(2026, 12, 16)  # a Tuesday and a Wednesday
MORNING, AFTERNOON = "2026-12-15T09:05+01:00", "2026-12-15T14:05+01:00"
SENSOR = "sensor.price"


def epoch(text):
    return int(datetime.fromisoformat(text).timestamp())


def now():
    return int(dt_util.utcnow().timestamp())


def ramp(moment):
    """A price that tells which quarter of the week it belongs to."""
    return 0.5 + moment.timestamp() // 900 % 672 / 1000


def ramp_at(starts):
    return [ramp(dt_util.utc_from_timestamp(start)) for start in starts]


def make_feed(hass, sensor, **tariff):
    tariff = {"currency": "NOK", **tariff}
    return PriceFeed(hass, HouseConfig((), "weather.home", tariff, price_sensor=sensor))


async def refreshed_feed(hass, sensor=SENSOR, **tariff):
    feed = make_feed(hass, sensor, **tariff)
    await feed.async_refresh(now())
    return feed


async def run_steps(feed, freezer, duration):
    """Refresh every five minutes, and return the local times at which prices changed."""
    changes = []
    for _ in range(duration // timedelta(minutes=5)):
        freezer.tick(timedelta(minutes=5))
        if await feed.async_refresh(now()):
            changes.append(f"{dt_util.now():%H:%M}")
    return changes


def hacs_rows(day, price=ramp, step=QUARTER):
    return [
        {
            "start": start.astimezone(OSLO),
            "end": (start + step).astimezone(OSLO),
            "value": price(start),
        }
        for start in period_starts(day, OSLO, step)
    ]


def set_hacs_nordpool(hass, price=ramp, day=TODAY, entity_id=SENSOR, **attributes):
    defaults = {
        "unit": "kWh",
        "currency": "NOK",
        "region": "NO1",
        "price_in_cents": False,
        "unit_of_measurement": "NOK/kWh",
        "tomorrow_valid": False,
        "raw_today": hacs_rows(day, price),
        "raw_tomorrow": [],
    }
    hass.states.async_set(entity_id, str(price(dt_util.utcnow())), defaults | attributes)


def set_entsoe(hass, price=ramp, unit="€/kWh", starts=None, entity_id=SENSOR):
    rows = [
        {"time": str(start.astimezone(OSLO)), "price": price(start)}
        for start in starts or period_starts(TODAY, OSLO, HOUR)
    ]
    attributes = {"prices_today": rows, "prices_tomorrow": [], "prices": rows}
    hass.states.async_set(entity_id, "0.1", attributes | {"unit_of_measurement": unit})


def set_energidataservice(hass, price=ramp, day=TODAY, step=HOUR, **attributes):
    defaults = {
        "unit": "kWh",
        "currency": "DKK",
        "use_cent": False,
        "unit_of_measurement": "DKK/kWh",
        "tomorrow_valid": False,
        "raw_today": [
            {"hour": start.astimezone(OSLO), "price": price(start)}
            for start in period_starts(day, OSLO, step)
        ],
        "raw_tomorrow": None,
    }
    hass.states.async_set(SENSOR, "1.0", defaults | attributes)
