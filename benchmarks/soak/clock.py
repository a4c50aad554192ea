"""An event loop whose clock runs at its true speed while there is work, and skips every wait."""

import asyncio
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
import selectors
import time
from typing import Any, override

from homeassistant.runner import configure_event_loop
import time_machine

from .stalls import StallWatch

# The loop asks for a turn this often while threads work, so that a held GIL shows as a stall.
_POLL_S = 0.005


class FastLoop(asyncio.SelectorEventLoop):
    """Moves the wall clock too. Timeouts keep their meaning, since work takes its real time."""

    def __init__(self, traveller: time_machine.Traveller) -> None:
        super().__init__(_Selector(self._wait_s, self._after_turn))
        configure_event_loop(self)
        self.time = lambda: time.monotonic() + self._skipped_s  # type: ignore[method-assign]
        self.watch = StallWatch()
        self._traveller = traveller
        self._skipped_s = 0.0
        self._jobs = 0
        self._can_skip: Callable[[], bool] = lambda: False

    @contextmanager
    def skipping(self, when: Callable[[], bool]) -> Iterator[None]:
        """Skip waits whenever no executor is at work and `when` agrees."""
        self._can_skip = when
        try:
            yield
        finally:
            self._can_skip = lambda: False

    @contextmanager
    def hanging(self) -> Iterator[None]:
        """Let time pass although the executor job that calls this has not ended."""
        self.call_soon_threadsafe(self._count_job, -1)
        try:
            yield
        finally:
            self.call_soon_threadsafe(self._count_job, 1)

    @override
    def run_in_executor[T, *Ts](
        self, executor: Executor | None, func: Callable[[*Ts], T], *args: *Ts
    ) -> asyncio.Future[T]:
        future = super().run_in_executor(executor, func, *args)
        self._count_job(1)
        future.add_done_callback(lambda _: self._count_job(-1))
        return future

    def _count_job(self, change: int) -> None:
        self._jobs += change

    def _wait_s(self, timeout_s: float | None) -> float:
        """Return how long to really wait for the next timer."""
        if timeout_s is None or self._jobs or not self._can_skip():
            return _POLL_S if timeout_s is None else min(timeout_s, _POLL_S)
        self._skipped_s += timeout_s
        self._traveller.shift(timeout_s)
        return 0

    def _after_turn(self) -> None:
        self.watch.lap()


class _Selector(selectors.DefaultSelector):
    def __init__(
        self, wait_s: Callable[[float | None], float], on_turn: Callable[[], None]
    ) -> None:
        super().__init__()
        self._wait_s, self._on_turn = wait_s, on_turn

    @override
    def select(self, timeout: float | None = None) -> list[tuple[selectors.SelectorKey, Any]]:
        # What a thread has just handed in comes before any skip.
        events = super().select(0)
        if not events and timeout != 0 and (wait_s := self._wait_s(timeout)):
            events = super().select(wait_s)
        self._on_turn()
        return events
