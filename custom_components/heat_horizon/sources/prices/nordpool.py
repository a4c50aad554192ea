"""Home Assistant's own Nord Pool integration: bare spot prices, a delivery day at a time."""

from collections import defaultdict
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Final, override

from homeassistant.config_entries import ConfigEntry, ConfigEntryState
from homeassistant.const import CONF_CURRENCY
from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...engine.periods import Periods
from .rows import covers, overlay, read_rows
from .source import AUCTION_HOUR, Pacer, PriceSource, PriceSourceError, async_auction_zone

_DOMAIN: Final = "nordpool"
_ACTION: Final = "get_prices_for_date"
_CURRENCIES: Final = frozenset({"DKK", "EUR", "NOK", "PLN", "RON", "SEK"})
_KWH_PER_MWH: Final = 1000
_DAY: Final = timedelta(days=1)
# Nord Pool gives older prices to subscribers only.
_OPEN_FOR: Final = timedelta(days=60)


class NordPool(PriceSource):
    """Every call may be a request to Nord Pool, so a complete day is asked for only once."""

    asks_what_is_included = False

    def __init__(self, hass: HomeAssistant, entity_id: str, wanted_currency: str | None) -> None:
        super().__init__(hass, entity_id, wanted_currency)
        self._days: dict[date, Periods] = {}
        self._complete: set[date] = set()
        self._pacers: defaultdict[date, Pacer] = defaultdict(Pacer)

    @override
    def matches(self) -> bool:
        # The custom integration has the same domain, but one region in place of areas.
        entry = self._config_entry
        return entry is not None and entry.domain == _DOMAIN and "areas" in entry.data

    @property
    @override
    def is_main_sensor(self) -> bool:
        entity = self.registry_entry
        return entity is not None and entity.unique_id.endswith("-current_price")

    @property
    @override
    def currency(self) -> str | None:
        if self.wanted_currency in _CURRENCIES:
            return self.wanted_currency
        return entry.data[CONF_CURRENCY] if (entry := self._config_entry) else None

    @property
    @override
    def area(self) -> str | None:
        return entity.unique_id.partition("-")[0] if (entity := self.registry_entry) else None

    @override
    async def async_prices(self, now: int) -> Periods:
        zone = await async_auction_zone()
        clock = datetime.fromtimestamp(now, zone)
        today = clock.date()
        self._forget_before(today - _OPEN_FOR)
        days = [today, today + _DAY] if clock.hour >= AUCTION_HOUR else [today]
        days.append(today - _DAY)
        try:
            for day in days:
                if day not in self._complete and self._is_loaded and self._is_due(day, today, now):
                    await self._async_fetch(day, zone)
        except PriceSourceError:
            if today not in self._days:
                raise
        return self._join(days)

    @override
    async def async_past(self, start: int, end: int) -> Periods:
        zone = await async_auction_zone()
        today = dt_util.now(zone).date()
        first = max(datetime.fromtimestamp(start, zone).date(), today - _OPEN_FOR)
        last = min(datetime.fromtimestamp(end - 1, zone).date(), today)
        days = [last - back * _DAY for back in range((last - first).days + 1)]
        for day in days:
            try:
                if day not in self._complete and not await self._async_fetch(day, zone):
                    break
            except PriceSourceError:
                break
        prices = self._join(days)
        # The sensor's own record is in the currency that its integration was set up with.
        has_record = self.is_main_sensor and super().currency == self.currency
        if has_record and not covers(prices, start, end):
            return overlay(await super().async_past(start, end), prices)
        return prices

    @property
    def _config_entry(self) -> ConfigEntry | None:
        if (entity := self.registry_entry) is None or entity.config_entry_id is None:
            return None
        return self.hass.config_entries.async_get_entry(entity.config_entry_id)

    @property
    def _is_loaded(self) -> bool:
        return (entry := self._config_entry) is not None and entry.state is ConfigEntryState.LOADED

    def _is_due(self, day: date, today: date, now: int) -> bool:
        pacer = self._pacers[day]
        # Yesterday's prices only help an estimate, and are not worth pressing for.
        return (day >= today or pacer.tries < 2) and pacer.take_turn(now)

    async def _async_fetch(self, day: date, zone: tzinfo) -> bool:
        """Ask for a day, and tell whether it had any prices."""
        entry, area = self._config_entry, self.area
        response = await self.async_ask(
            _DOMAIN,
            _ACTION,
            {
                "config_entry": entry.entry_id if entry else None,
                "date": day,
                "areas": [area],
                "currency": self.currency,
            },
        )
        rows = response.get(area or "", [])
        prices = read_rows(rows, start="start", end="end", price="price", scale=1 / _KWH_PER_MWH)
        if not len(prices):
            return False
        self._days[day] = prices
        start, end = (int(datetime.combine(d, time(), zone).timestamp()) for d in (day, day + _DAY))
        if covers(prices, start, end):
            self._complete.add(day)
        return True

    def _join(self, days: list[date]) -> Periods:
        joined = Periods.from_rows()
        for day in self._days.keys() & days:
            joined = overlay(joined, self._days[day])
        return joined

    def _forget_before(self, first: date) -> None:
        for day in [day for day in {*self._days, *self._pacers} if day < first]:
            self._days.pop(day, None)
            self._pacers.pop(day, None)
            self._complete.discard(day)
