"""Hour by hour, what the pumps used and what they would have used otherwise."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..units import HOUR_S, Bools, Floats, Ints
from .twin import Track, Twin

# The ways in which the model may be wrong, and a standard deviation for each before any meter is
# read. The first four are shares of a term, as wide as heat pumps differ.
DOUBTS = {
    "scale": 0.3,  # all the electricity
    "running": 0.4,  # what a unit uses with its compressor at rest
    "load": 0.4,  # what it loses by running hard
    "fan": 0.5,  # what it gains from a faster fan
    "storage": 0.25,  # a share of the heat that goes into the structure, or comes out of it
    "thermostat_level": 0.2,  # K by which a simulated room sits higher or lower than a real one
    "optimised_level": 0.2,
}
_UNLEARNED_DOUBT = 2.0  # on the last three, while the rooms mostly run on the priors


def _no_use() -> Floats:
    return np.zeros((0, len(DOUBTS)))


def _no_flags() -> Bools:
    return np.zeros(0, dtype=bool)


def _no_values() -> Floats:
    return np.zeros(0)


@dataclass(frozen=True)
class Hours:
    """Clock hours in order, possibly with gaps.

    Each side's kWh has a column for each of the `DOUBTS`. The first is the model's own figure, and
    with errors e in the model the true one is `kwh[:, 0] + kwh @ e`. A side's price is weighted
    by its use within the hour.
    """

    start: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    real_kwh: Floats = field(default_factory=_no_use)
    thermostat_kwh: Floats = field(default_factory=_no_use)
    optimised_kwh: Floats = field(default_factory=_no_use)
    real_price: Floats = field(default_factory=_no_values)
    thermostat_price: Floats = field(default_factory=_no_values)
    optimised_price: Floats = field(default_factory=_no_values)
    # Spared by rooms being too cold on the optimised side, less the same on the thermostat's.
    undelivered_kwh: Floats = field(default_factory=_no_values)
    counted: Bools = field(default_factory=_no_flags)  # the two sides can be compared
    hypothetical: Bools = field(default_factory=_no_flags)  # the optimised side is simulated too
    complete: Bools = field(default_factory=_no_flags)  # the real side can be held to a meter

    def __len__(self) -> int:
        return len(self.start)

    def where(self, kept: Bools) -> Hours:
        """Return some of the hours."""
        return Hours(*(getattr(self, column.name)[kept] for column in fields(self)))

    def then(self, later: Hours) -> Hours:
        """Return these hours followed by others."""
        names = [column.name for column in fields(self)]
        return Hours(*(np.concatenate([getattr(self, n), getattr(later, n)]) for n in names))


def steerable(twin: Twin) -> Bools:
    """Tell where enough is known of a room to say what other settings would have done."""
    history = twin.history
    return np.asarray(twin.sound & np.isfinite(history.target_c + history.price[:, None]))


def tabulate(
    twin: Twin, steered: Bools, thermostat: Track, optimised: Track | None, *, is_learned: bool
) -> Hours:
    """Sum up a twin of whole hours. With no `optimised` run, the real house was that side."""
    history, real = twin.history, twin.real
    doubt = 1.0 if is_learned else _UNLEARNED_DOUBT
    # One figure for all sides, so that what they have in common cancels.
    idle = np.zeros_like(real.heat_k)
    automatic, usual_k = idle + np.nan, (real.heat_k + thermostat.heat_k) / 2
    kwh_per_k = twin.kwh(usual_k + 1, real.air_c + 1, automatic, idle)
    kwh_per_k -= twin.kwh(usual_k, real.air_c, automatic, idle)

    def use(track: Track, level: str | None) -> Floats:
        kwh, half_kwh, running_kwh = (
            twin.kwh(track.heat_k * share, track.air_c, track.fan, track.on)
            for share in (1, 0.5, 0)
        )
        stored_k = (track.heat_k - real.heat_k) - (track.air_c - real.air_c)
        terms = {
            "scale": kwh,
            "running": running_kwh,
            "load": 2 * (kwh - 2 * half_kwh + running_kwh),
            "fan": kwh - running_kwh - twin.kwh(track.heat_k, track.air_c, automatic, idle),
            "storage": doubt * kwh_per_k * stored_k,
        }
        if level is not None:
            terms[level] = doubt * kwh_per_k * (steered & (track.heat_k > 0))
        return np.column_stack([terms.get(name, idle).sum(1) for name in DOUBTS])

    def by_hour(series: NDArray[Any]) -> NDArray[Any]:
        return series.reshape(-1, HOUR_S // history.step_s, *series.shape[1:])

    real_kwh = by_hour(use(real, None))
    thermostat_kwh = by_hour(use(thermostat, "thermostat_level"))
    optimised_kwh = by_hour(use(optimised, "optimised_level")) if optimised else real_kwh
    undelivered_k = _undelivered_k(twin, steered, optimised or real, thermostat)
    undelivered_k -= _undelivered_k(twin, steered, thermostat, optimised or real)
    price = by_hour(history.price)
    return Hours(
        start=by_hour(history.time)[:, 0],
        real_kwh=real_kwh.sum(1),
        thermostat_kwh=thermostat_kwh.sum(1),
        optimised_kwh=optimised_kwh.sum(1),
        real_price=_paid(price, real_kwh),
        thermostat_price=_paid(price, thermostat_kwh),
        optimised_price=_paid(price, optimised_kwh),
        undelivered_kwh=by_hour(kwh_per_k * undelivered_k).sum((1, 2)),
        counted=np.asarray(by_hour(steered).any((1, 2)) & np.isfinite(price).all(1)),
        hypothetical=np.full(len(price), optimised is not None),
        complete=np.asarray(by_hour(twin.sound).all((1, 2))),
    )


def _undelivered_k(twin: Twin, steered: Bools, side: Track, other: Track) -> Floats:
    """Return the heat that one side spared by letting a room be colder than it should.

    That is under its target, and under what the other side kept. The least that this
    spares is the lower heat loss. While the other side gives more, it is all that would have
    lifted the air back, so that going cold through a dear hour earns nothing either.
    """
    owed_c = np.minimum(twin.history.target_c, other.reading_c)
    short_k = np.where(steered, np.maximum(owed_c - side.reading_c, 0), 0)
    withheld_k = other.heat_k - side.heat_k
    return np.asarray(np.clip(withheld_k, short_k, twin.conductance * short_k))


def _paid(price: Floats, kwh: Floats) -> Floats:
    """Return each hour's mean price, weighted by use. An hour with none has the plain mean."""
    return np.asarray(np.average(price, axis=1, weights=kwh[..., 0] + 1e-9))
