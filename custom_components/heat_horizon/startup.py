"""Waits for the sources that load after us."""

import asyncio
from collections.abc import Collection
from contextlib import suppress

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.event import async_track_state_change_event
from homeassistant.helpers.start import async_at_started

# Long enough for a cloud integration's first retries. After it, what is missing has failed.
PATIENCE_S = 180


async def async_wait_for_sources(hass: HomeAssistant, entity_ids: Collection[str]) -> None:
    """Return when Home Assistant has started and these entities report, or patience ends.

    A step any sooner would take a late sensor for a dead one, and send commands for it.
    """
    if hass.state is CoreState.running:
        return
    ready = asyncio.Event()

    @callback
    def _async_check(_: object) -> None:
        states = map(hass.states.get, entity_ids)
        if hass.state is CoreState.running and all(
            state is not None and state.state != STATE_UNAVAILABLE for state in states
        ):
            ready.set()

    listeners = (
        async_at_started(hass, _async_check),
        async_track_state_change_event(hass, entity_ids, _async_check),
    )
    try:
        with suppress(TimeoutError):
            async with asyncio.timeout(PATIENCE_S):
                await ready.wait()
    finally:
        for unsubscribe in listeners:
            unsubscribe()
