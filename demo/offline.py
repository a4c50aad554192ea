"""Keeps Home Assistant from reaching beyond this machine."""

import socket
from typing import override

from aiohttp.abc import AbstractResolver, ResolveResult
from homeassistant.components.network import util as network_util
from homeassistant.helpers import aiohttp_client

from .ports import LOOPBACK


class _NoNames(AbstractResolver):
    """Stands in for Home Assistant's resolver, which would also join the network's mDNS."""

    @override
    async def resolve(
        self, host: str, port: int = 0, family: socket.AddressFamily = socket.AF_INET
    ) -> list[ResolveResult]:
        raise OSError(f"the demo does not reach out to {host}")

    @override
    async def close(self) -> None:
        """Have nothing to release."""

    real_close = close


def stay_offline() -> None:
    """Resolve no names, and take loopback for the machine's address. No setting does either."""
    aiohttp_client._async_make_resolver = lambda hass: _NoNames()  # type: ignore[assignment,return-value]
    network_util.async_get_source_ip = lambda target_ip: LOOPBACK
