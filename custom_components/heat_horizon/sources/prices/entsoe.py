"""The ENTSO-e integration, JaccoR/hass-entso-e."""

from typing import Final, override

from homeassistant.util import dt as dt_util

from ...engine.periods import Periods
from .attributes import AttributeSource
from .rows import read_rows

DOMAIN: Final = "entsoe"


class Entsoe(AttributeSource):
    """Only its average price sensor has the lists. They are in euros unless the user converts."""

    currency_is_a_label = True
    lists = ("prices", "prices_today", "prices_tomorrow")
    start_key = "time"
    price_key = "price"

    @override
    async def async_past(self, start: int, end: int) -> Periods:
        # The sensor's state is the day's average, so its record is of no use.
        if (entity := self.registry_entry) is None or entity.platform != DOMAIN:
            return Periods.from_rows()
        window = {
            "config_entry": entity.config_entry_id,
            "start": dt_util.utc_from_timestamp(start).isoformat(),
            "end": dt_util.utc_from_timestamp(end).isoformat(),
        }
        response = await self.async_ask(DOMAIN, "get_energy_prices", window)
        return read_rows(
            response.get("prices") or (), start="timestamp", price="price", scale=self.scale
        )
