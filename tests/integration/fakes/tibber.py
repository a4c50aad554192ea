"""Tibber's servers and a Pulse, behind Home Assistant's real integration and its client library."""

import asyncio
from contextlib import ExitStack
from datetime import timedelta
import json
import re
from types import SimpleNamespace
from unittest.mock import patch

from homeassistant.components.application_credentials import (
    ClientCredential,
    async_import_client_credential,
)
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.aiohttp_client import async_get_clientsession
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.common import MockConfigEntry
from pytest_homeassistant_custom_component.test_util.aiohttp import AiohttpClientMockResponse
from websockets.datastructures import Headers
from websockets.protocol import State

from .nordpool import is_published, period_starts

HOME_ID = "home-1"
JSON = {"content-type": "application/json"}  # the client compares it exactly
FAR_FUTURE = 4e9


class FakeTibber:
    """Use with `async with`. Any attribute may be changed in a test.

    `price` gives the customer's price per kWh at a time, with VAT. `hourly_kwh` gives the use in
    the hour from a time, or None; the integration makes long-term statistics of it.
    """

    statistic_id = f"tibber:energy_consumption_{HOME_ID.replace('-', '')}"

    def __init__(
        self, hass, aioclient_mock, price=lambda _: 1.0, hourly_kwh=lambda _: 2.0, pulse=False
    ):
        self.price = price
        self.hourly_kwh = hourly_kwh
        self.history_hours = 48
        self.nickname = "Home"
        self.grid_company = "Elvia AS"
        self.other_homes = {}  # a flat price by id, which is also the nickname
        self.auction_delay = timedelta()
        self.error = None  # raised in place of an answer
        self.price_requests = 0
        self.entry = MockConfigEntry(
            domain="tibber",
            data={
                "auth_implementation": "tibber",
                "token": {"access_token": "a", "refresh_token": "r", "expires_at": FAR_FUTURE},
            },
        )
        self._hass, self._has_pulse = hass, pulse
        self._socket = _Socket()
        self._patches = ExitStack()
        aioclient_mock.post("https://api.tibber.com/v1-beta/gql", side_effect=self._answer)
        aioclient_mock.get("https://data-api.tibber.com/v1/homes", json={"homes": []}, headers=JSON)

    async def __aenter__(self):
        hass = self._hass
        self._patches.enter_context(patch("websockets.connect", self._socket.connect))
        # The mock session lacks two things that the client reads.
        self._patches.enter_context(
            patch.object(AiohttpClientMockResponse, "closed", False, create=True)
        )
        async_get_clientsession(hass).headers["User-Agent"] = "test"
        assert await async_setup_component(hass, "application_credentials", {})
        await async_import_client_credential(hass, "tibber", ClientCredential("i", "s"), "tibber")
        self.entry.add_to_hass(hass)
        assert await hass.config_entries.async_setup(self.entry.entry_id)
        await hass.async_block_till_done()
        return self

    async def __aexit__(self, *_):
        with self._patches:
            await self._hass.config_entries.async_unload(self.entry.entry_id)
            await self._hass.async_block_till_done()

    @property
    def entity_id(self):
        """The price sensor."""
        return er.async_get(self._hass).async_get_entity_id("sensor", "tibber", HOME_ID)

    def pulse_entity_id(self, key):
        """The sensor for one of Pulse's values, which exists once that has been pushed."""
        unique_id = f"{HOME_ID}_rt_{key}"
        return er.async_get(self._hass).async_get_entity_id("sensor", "tibber", unique_id)

    async def async_push(self, **values):
        """Send a reading by Tibber's names, such as `power` (W), and wait for the states."""
        await self._socket.subscribed.wait()
        self._socket.push({"timestamp": dt_util.now().isoformat(), **values})
        # The reading passes through tasks of the client's own, which hass does not wait for.
        for _ in range(50):
            await asyncio.sleep(0)
        await self._hass.async_block_till_done()

    async def _answer(self, method, url, data):
        query = data["query"]
        self.price_requests += "priceInfo" in query
        if self.error:
            raise self.error
        if "websocketSubscriptionUrl" in query:
            viewer = self._account()
        elif "priceInfo" in query:
            viewer = {"home": self._home(re.search(r'id: "(.*?)"', query)[1])}
        else:
            viewer = {"home": {"consumption": self._consumption()}}
        return AiohttpClientMockResponse(
            method, url, json={"data": {"viewer": viewer}}, headers=JSON
        )

    def _account(self):
        return {
            "name": "Test",
            "userId": "user",
            "websocketSubscriptionUrl": "wss://pulse.invalid/",
            "homes": [
                {"id": home, "subscriptions": [{"status": "running"}]}
                for home in (*self.other_homes, HOME_ID)
            ],
        }

    def _home(self, home_id):
        is_ours, today = home_id == HOME_ID, dt_util.now().date()
        price = self.price if is_ours else lambda _: self.other_homes[home_id]
        return {
            "appNickname": self.nickname if is_ours else home_id,
            "features": {"realTimeConsumptionEnabled": self._has_pulse and is_ours},
            "address": {"address1": "Street 1"},
            "meteringPointData": {
                "consumptionEan": "1",
                "gridCompany": self.grid_company,
                "estimatedAnnualConsumption": 20000,
                "productionEan": None,
            },
            "currentSubscription": {
                "status": "running",
                "priceInfo": {
                    "current": {"currency": self._hass.config.currency},
                    "today": self._prices(today, price),
                    "tomorrow": self._prices(today + timedelta(days=1), price),
                },
            },
        }

    def _prices(self, day, price):
        if not is_published(day, self.auction_delay):
            return []
        return [
            {"startsAt": _stamp(start), "total": price(start)}
            for start in period_starts(day, dt_util.get_default_time_zone())
        ]

    def _consumption(self):
        hour = dt_util.utcnow().replace(minute=0, second=0, microsecond=0)
        starts = [hour - timedelta(hours=back) for back in range(self.history_hours, 0, -1)]
        nodes = [
            {"from": _stamp(start), "consumption": self.hourly_kwh(start), "totalCost": None}
            for start in starts
        ]
        return {"nodes": nodes, "pageInfo": {"startCursor": None}}


class _Socket:
    """The far end of a graphql-transport-ws connection."""

    response = SimpleNamespace(headers=Headers({"Sec-WebSocket-Protocol": "graphql-transport-ws"}))

    def __init__(self):
        self.state = State.CLOSED
        self.subscribed = asyncio.Event()
        self._outbox = asyncio.Queue()
        self._subscription = None

    async def connect(self, *_, **__):
        self.state, self._outbox = State.OPEN, asyncio.Queue()
        return self

    async def send(self, text):
        message = json.loads(text)
        match message["type"]:
            case "connection_init":
                self._outbox.put_nowait({"type": "connection_ack"})
            case "ping":
                self._outbox.put_nowait({"type": "pong"})
            case "subscribe":
                self._subscription = message["id"]
                self.subscribed.set()
            case "complete":
                self._outbox.put_nowait(message)

    async def recv(self):
        if (message := await self._outbox.get()) is None:
            raise ConnectionError
        return json.dumps(message)

    async def close(self):
        self.state = State.CLOSED
        self.subscribed.clear()
        self._outbox.put_nowait(None)

    def push(self, reading):
        payload = {"data": {"liveMeasurement": reading}}
        self._outbox.put_nowait({"type": "next", "id": self._subscription, "payload": payload})


def _stamp(moment):
    return dt_util.as_local(moment).isoformat(timespec="milliseconds")
