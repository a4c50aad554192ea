"""Lets time pass on a frozen clock, firing each timer at its own moment."""

import asyncio

from homeassistant.util import dt as dt_util
from homeassistant.util.async_ import get_scheduled_timer_handles


async def async_pass(hass, freezer, seconds):
    """Unlike one jump, this also runs the timers that are set along the way."""
    end = dt_util.utcnow().timestamp() + seconds
    while True:
        await _async_settle()
        left_s = end - dt_util.utcnow().timestamp()
        if left_s < 1e-4:
            return
        timers = get_scheduled_timer_handles(hass.loop)
        waits_s = [timer.when() - hass.loop.time() for timer in timers if not timer.cancelled()]
        freezer.tick(min(max(min(waits_s, default=left_s), 0) + 1e-3, left_s))


async def async_finish(hass, freezer, coroutine):
    """Await something that takes time on the clock, such as leaving control."""
    task = asyncio.ensure_future(coroutine)
    await _async_settle()
    for _ in range(600):
        if task.done():
            return task.result()
        await async_pass(hass, freezer, 1)
    task.cancel()
    raise TimeoutError("not finished after ten minutes")


async def _async_settle():
    # Not block_till_done, which would wait for ever on a task that sleeps on the frozen clock.
    for _ in range(8):
        await asyncio.sleep(0)
