"""Nord Pool's server, behind Home Assistant's real integration and its client library."""

from datetime import UTC, date, datetime, time, timedelta
from http import HTTPStatus
import re
from zoneinfo import ZoneInfo

from homeassistant.helpers import entity_registry as er
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse

CET = ZoneInfo("Europe/Oslo")
PER_EURO = {"EUR": 1.0, "DKK": 7.5, "NOK": 11.5, "SEK": 11.0}


def period_starts(day, zone, step=timedelta(minutes=15)):
    """The starts of a local day's periods, in UTC."""
    start, end = (
        datetime.combine(day + timedelta(days=ahead), time(), zone).astimezone(UTC)
        for ahead in (0, 1)
    )
    return [start + index * step for index in range((end - start) // step)]


def is_published(day, auction_delay):
    auction = datetime.combine(day - timedelta(days=1), time(12, 55), CET)
    return dt_util.utcnow() >= auction + auction_delay


class FakeNordPool:
    """`price` gives the spot price per kWh at a time. Any attribute may be changed in a test.

    Without `polls` the integration asks for nothing of its own accord once it is set up.
    """

    def __init__(
        self, hass, aioclient_mock, price=lambda _: 0.8, area="NO1", currency="NOK", polls=True
    ):
        self.price = price
        self.period = timedelta(minutes=15)
        self.auction_delay = timedelta()
        self.error = None  # raised in place of an answer
        self.requests = []  # the delivery days asked for
        self._hass, self._area, self._currency = hass, area, currency
        self.entry = MockConfigEntry(
            domain="nordpool",
            data={"areas": [area], "currency": currency},
            pref_disable_polling=not polls,
        )
        aioclient_mock.get(re.compile("DayAheadPrices"), side_effect=self._answer)

    async def async_setup(self):
        self.entry.add_to_hass(self._hass)
        assert await self._hass.config_entries.async_setup(self.entry.entry_id)
        await self._hass.async_block_till_done()
        return self

    async def async_unload(self):
        await self._hass.config_entries.async_unload(self.entry.entry_id)

    async def __aenter__(self):
        return await self.async_setup()

    async def __aexit__(self, *_):
        await self.async_unload()

    @property
    def entity_id(self):
        unique_id = f"{self._area}-current_price"
        return er.async_get(self._hass).async_get_entity_id("sensor", "nordpool", unique_id)

    async def _answer(self, method, url, _data):
        day, currency = date.fromisoformat(url.query["date"]), url.query["currency"]
        self.requests.append(day)
        if self.error:
            raise self.error
        if not is_published(day, self.auction_delay):
            return AiohttpClientMockResponse(method, url, status=HTTPStatus.NO_CONTENT)
        scale = 1000 * PER_EURO[currency] / PER_EURO[self._currency]
        entries = [
            {
                "deliveryStart": _stamp(start),
                "deliveryEnd": _stamp(start + self.period),
                "entryPerArea": {
                    self._area: None if (price := self.price(start)) is None else price * scale
                },
            }
            for start in period_starts(day, CET, self.period)
        ]
        body = {
            "deliveryDateCET": day.isoformat(),
            "updatedAt": _stamp(dt_util.utcnow()),
            "currency": currency,
            "exchangeRate": PER_EURO[currency],
            "multiAreaEntries": entries,
            "blockPriceAggregates": [],
            "areaAverages": [{"areaCode": self._area, "price": 0}],
            "areaStates": [{"state": "Final", "areas": [self._area]}],
        }
        return AiohttpClientMockResponse(method, url, json=body)


def _stamp(moment):
    return f"{moment:%Y-%m-%dT%H:%M:%SZ}"
