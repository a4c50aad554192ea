"""Measures how long the event loop goes without a turn, on a machine that may be busy.

A lap runs from one turn of the loop to the next, so it holds both slow callbacks and waits for the
GIL. Two things would stretch it that are no fault of this process:

- the loop's thread waits for a processor. Linux reports that time, and it is taken off;
- the thread that holds the GIL waits for one. So a lap counts for no more than the processor time
  that the whole process used in it.

Python's garbage collector stops every thread for a time that depends on all of Home Assistant's
objects. It is taken off too, and reported by itself.
"""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
import gc
import os
from pathlib import Path
import sys
import time
from traceback import walk_stack
from typing import NamedTuple


@dataclass(frozen=True, order=True)
class Stall:
    """One lap."""

    duration_s: float = 0.0
    time: float = 0.0
    where: str = ""


class _Clocks(NamedTuple):
    """Running totals, in seconds."""

    ready: float  # the wall clock, less the loop's waits for a processor
    process: float
    loop: float
    collecting: float


class StallWatch:
    """Belongs to the loop's thread."""

    def __init__(self) -> None:
        self.longest = Stall()
        self.longest_collection_s = 0.0
        self._collecting_s = 0.0
        self._collection_began: float | None = None
        self._last: _Clocks | None = None
        self._scheduler: int | None = None

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Measure the laps within."""
        with suppress(FileNotFoundError):
            self._scheduler = os.open("/proc/thread-self/schedstat", os.O_RDONLY)
        gc.callbacks.append(self._time_collection)
        self._last = self._read()
        try:
            yield
            self.lap()
        finally:
            self._last = None
            gc.callbacks.remove(self._time_collection)
            if self._scheduler is not None:
                os.close(self._scheduler)

    def lap(self) -> None:
        """End one lap and begin the next."""
        # A collecting thread gives up the GIL before it has said how long it took.
        if self._last is None or self._collection_began is not None:
            return
        now = self._read()
        lap = _Clocks(*(end - start for start, end in zip(self._last, now, strict=True)))
        duration_s = min(lap.ready, lap.process) - lap.collecting
        if duration_s > self.longest.duration_s:
            on_loop = lap.loop - lap.collecting > duration_s / 2
            self.longest = Stall(duration_s, time.time(), "on the loop" if on_loop else _threads())
        self._last = now

    def _read(self) -> _Clocks:
        queued_ns = (
            0 if self._scheduler is None else int(os.pread(self._scheduler, 80, 0).split()[1])
        )
        ready_s = time.perf_counter() - queued_ns / 1e9
        return _Clocks(ready_s, time.process_time(), time.thread_time(), self._collecting_s)

    def _time_collection(self, phase: str, info: dict[str, int]) -> None:
        if phase == "start":
            self._collection_began = time.thread_time()
        elif self._collection_began is not None:
            took_s = time.thread_time() - self._collection_began
            self._collecting_s += took_s
            self.longest_collection_s = max(self.longest_collection_s, took_s)
            self._collection_began = None


def _threads() -> str:
    """Say where Heat Horizon's threads stand, which is just after whatever held the GIL."""
    for top in sys._current_frames().values():
        for frame, line in walk_stack(top):
            if "heat_horizon" in (path := Path(frame.f_code.co_filename)).parts:
                return f"in a thread, near {path.name}:{line}"
    return "in a thread"
