"""Fits the rooms and their pumps to the history, by the prediction-error method.

The observer is run through the history. Its misses of the next reading, and the model's misses of
the meter, are minimised together with the priors by Gauss-Newton. Unlike a regression on measured
temperatures this is not biased by the units' own feedback. Days run side by side, and so do the
finite differences, since a room's misses depend on its own parameters alone.
"""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..history import History
from ..situation import Site
from ..thermal.balance import Weather
from ..units import DAY_S, HOUR_S, Bools, Floats
from .house import House, HouseModel, Motion, RoomModel, Stepper
from .observer import SURPRISE_H, correct, miss_k
from .priors import PRIORS
from .record import Record, reading_bounds

_RUN_IN_H = 3  # before each day, and after each gap, for the observer to settle
_NUDGE = 1e-3
_LARGEST_MOVE = 1.5  # in prior standard deviations, for each iteration
_OUTLIER = 2.5  # standard deviations at which a miss counts half: a fire, a car charger
# Misses are neither independent nor free of the model's own faults, and so count for less.
_READING_DISCOUNT, _METER_DISCOUNT = 2.0, 2.0
_SPREADS = np.array([np.hypot(p.between_houses, p.between_rooms) for p in PRIORS.values()])


@dataclass(frozen=True)
class Fit:
    """The rooms' models, and what they make of the pumps' use in each hour of the history."""

    rooms: dict[str, RoomModel]
    metered: bool
    pump_kwh: Floats


def fit_rooms(history: History, house_kwh: Floats, site: Site, previous: HouseModel) -> Fit:
    """Fit to a cleaned history of whole clock hours. `house_kwh` has a value for each hour."""
    days = _Days(history, house_kwh, site, previous.select(history.rooms))
    known = [previous.room(key) for key in history.rooms]
    free = np.array(
        [
            prior.free(np.array([room.parameters.get(name, prior.usual) for room in known]))
            for name, prior in PRIORS.items()
        ]
    )
    is_new = np.array([not room.hours for room in known])
    free[list(PRIORS).index("offset_k"), is_new] = days.rough_offset_k()[is_new]
    free, trial = _descend(days, free, 4 if all(room.is_learned for room in known) else 12)

    error_k = days.error_k(trial.miss_k[:, 0])
    changes = (np.diff(days.record.setpoint_c, axis=0) != 0) & days.record.sound[1:]
    rooms = {
        key: RoomModel(
            parameters={
                name: float(prior.value(row[index]))
                for (name, prior), row in zip(PRIORS.items(), free, strict=True)
            },
            error_k=float(error_k[index]),
            resolution_k=float(days.resolution_k[index]),
            hours=float(days.scored[..., index].sum() / days.per_hour),
            changes=int(changes[:, index].sum()),
        )
        for index, key in enumerate(history.rooms)
    }
    pump_kwh = trial.kwh[:, 0].sum(-1).T.ravel()[-len(house_kwh) :]
    return Fit(rooms, bool(days.meter_known.any()), pump_kwh)


@dataclass(frozen=True)
class _Trial:
    """Axes: time of day, parameter nudged (the first is none), day, room."""

    miss_k: Floats
    kwh: Floats


class _Days:
    """The history cut into days, on the axes (time of day, 1, day, room)."""

    def __init__(self, history: History, house_kwh: Floats, site: Site, before: House) -> None:
        self.record = record = Record.of(history, site)
        self.per_hour = HOUR_S // history.step_s
        self._run_in, per_day = _RUN_IN_H * self.per_hour, DAY_S // history.step_s
        starts = np.arange(len(history) - per_day, -per_day, -per_day)[::-1]
        rows = np.arange(-self._run_in, per_day)[:, None, None] + starts
        self._rows = np.maximum(rows, 0)

        self.resolution_k = np.array([_resolution_k(room) for room in record.read_c.T])
        before_c = np.vstack([record.read_c[:1], record.read_c[:-1]])
        low_c, high_c = reading_bounds(record.read_c, before_c, self.resolution_k)
        self._low_c, self._high_c = low_c[self._rows], high_c[self._rows]
        self._filled_c = record.filled_c[self._rows]
        self._stores_c = record.stores_c()[:, self._rows]
        self._hall_weights = before.hall_weights
        shares_c = self._filled_c * self._hall_weights
        self._others_c = shares_c.sum(-1, keepdims=True) - shares_c
        self._weather = Weather(
            *(getattr(record.weather, f.name)[self._rows] for f in fields(Weather))
        )

        unsound = np.cumsum(~record.sound[self._rows] | (rows < 0)[..., None], axis=0)
        self.scored: Bools = (unsound[self._run_in :] == unsound[: -self._run_in])[:, 0]
        self._read_meter(history, house_kwh)

    def _read_meter(self, history: History, house_kwh: Floats) -> None:
        pump_kwh = history.pump_kwh.reshape(-1, self.per_hour).sum(1)
        self.own_meter = 2 * np.isfinite(pump_kwh).sum() > np.isfinite(house_kwh).sum()
        hours = self._rows[self._run_in :: self.per_hour, 0] // self.per_hour
        kwh = (pump_kwh if self.own_meter else house_kwh)[hours]
        whole = self.scored.reshape(24, self.per_hour, *self.scored.shape[1:]).all((1, 3))
        self.meter_known: Bools = whole & np.isfinite(kwh)
        self.meter_kwh = kwh[self.meter_known]
        # What the meter counts besides the model: a constant, and on the house's a daily profile.
        angle = np.nonzero(self.meter_known)[0] * (2 * np.pi / 24)
        orders = () if self.own_meter else (1, 2, 3)
        waves = [wave(order * angle) for order in orders for wave in (np.cos, np.sin)]
        self.meter_terms = np.column_stack([np.ones(len(angle)), *waves])

    def rough_offset_k(self) -> Floats:
        """Return offsets at which the model's units run at all, as a start for the fit."""
        record = self.record
        above_k = np.ma.array(
            record.read_c - record.setpoint_c, mask=~record.sound | (record.on == 0)
        )
        return np.asarray(np.ma.median(above_k, axis=0).filled(0) + PRIORS["offset_k"].usual)

    def run(self, free: Floats) -> _Trial:
        """Run the observer with these parameters, and with each of them nudged."""
        count = len(free)
        nudged = free[:, None] + _NUDGE * np.eye(count, count + 1, 1)[..., None]
        values = {
            name: prior.value(row)
            for (name, prior), row in zip(PRIORS.items(), nudged[:, :, None], strict=True)
        }
        free_c = House.of(values).balance.free_c(self._weather)
        # Spelt out for every day, as numpy is slow to broadcast along so short a last axis.
        days = self._rows.shape[-1]
        house = House.of({name: value.repeat(days, 1) for name, value in values.items()})
        record, rows, hours = self.record, self._rows, 1 / self.per_hour
        on, fan, setpoint_c = record.on[rows], record.fan[rows], record.setpoint_c[rows]
        outdoor_c = self._weather.outdoor_c[..., None].repeat(free.shape[1], -1)
        own_share = house.balance.coupling * self._hall_weights
        stepper, fading = Stepper(house, hours), np.exp(-hours / SURPRISE_H)[:, None, None, None]

        misses_k, kw = np.empty((2, *free_c.shape))
        start_c = self._filled_c[0]
        load = (start_c - free_c[0]) / house.pumps.full_heat_k(fan[0], outdoor_c[0])
        motion = Motion(start_c, start_c, on[0] * np.clip(load, 0, 1))
        surprise_k = np.zeros((2, *free_c.shape[1:]))
        for row in range(len(rows)):
            misses_k[row] = miss_k(motion.reading_c, self._low_c[row], self._high_c[row])
            motion, surprise_k = correct(house, motion, surprise_k, misses_k[row])
            inflow_k = house.balance.inflow_k(
                free_c[row] + surprise_k[0] + surprise_k[1] + own_share * motion.air_c,
                self._stores_c[:, row],
                self._others_c[row],
            )
            full_heat_k = on[row] * house.pumps.full_heat_k(fan[row], outdoor_c[row])
            motion, heat_k = stepper(motion, setpoint_c[row], full_heat_k, inflow_k)
            gap_k = self._filled_c[row] - outdoor_c[row]
            kw[row] = house.pumps.power_kw(heat_k, gap_k, fan[row], on[row])
            surprise_k *= fading
        kw = kw[self._run_in :]
        return _Trial(misses_k[self._run_in :], kw.reshape(24, -1, *kw.shape[1:]).mean(1))

    def error_k(self, miss: Floats) -> Floats:
        """Return the usual error half an hour ahead, from the misses that add up to it."""
        span = max(self.per_hour // 2, 1)
        summed_k = (miss * self.scored).reshape(-1, span, *miss.shape[1:]).sum(1)
        count = self.scored.sum((0, 1)) / span
        # The mean size, which a rare fire hardly moves, and a day's worth of the prior.
        size_k = np.sqrt(np.pi / 2) * np.abs(summed_k).sum((0, 1))
        return np.asarray((size_k + 48 * RoomModel().error_k) / (count + 48))


class _Objective:
    """The robust cost and its normal equations. The noise levels are those of a first trial."""

    def __init__(self, days: _Days, first: _Trial) -> None:
        self._days = days
        rooms = first.miss_k.shape[-1]
        size_k = np.abs(first.miss_k[:, 0] * days.scored).sum((0, 1))
        self._noise_k = np.maximum(1.25 * size_k / np.maximum(days.scored.sum((0, 1)), 1), 0.02)
        self._usual = np.repeat([p.free(np.array(p.usual)) for p in PRIORS.values()], rooms)
        self._precision = np.zeros((len(self._usual), len(self._usual)))
        for index, prior in enumerate(PRIORS.values()):
            block = slice(index * rooms, (index + 1) * rooms)
            covariance = prior.between_houses**2 + prior.between_rooms**2 * np.eye(rooms)
            self._precision[block, block] = np.linalg.inv(covariance)
        self._noise_kwh = 1.0
        if len(days.meter_kwh):
            miss_kwh = days.meter_kwh - first.kwh[:, 0].sum(-1)[days.meter_known]
            usual_kwh = 1.5 * np.median(np.abs(miss_kwh - np.median(miss_kwh)))
            self._noise_kwh = max(float(usual_kwh), 0.02 if days.own_meter else 0.1)

    def __call__(self, free: Floats, trial: _Trial) -> tuple[float, Floats, Floats]:
        """Return the cost, its gradient and its Gauss-Newton Hessian."""
        away = free.ravel() - self._usual
        gradient, hessian = self._precision @ away, self._precision.copy()
        cost, rooms = float(away @ gradient) / 2, free.shape[1]
        for room in range(rooms):
            misses = trial.miss_k[..., room].transpose(0, 2, 1)[self._days.scored[..., room]]
            misses = misses / self._noise_k[room]
            slopes = (misses[:, 1:] - misses[:, :1]) / _NUDGE
            loss, weights = _robust(misses[:, 0], _READING_DISCOUNT)
            cost += loss
            gradient[room::rooms] += slopes.T @ (weights * misses[:, 0])
            hessian[room::rooms, room::rooms] += slopes.T @ (weights[:, None] * slopes)
        if len(self._days.meter_kwh):
            loss, meter_gradient, meter_hessian = self._meter(trial)
            return cost + loss, gradient + meter_gradient, hessian + meter_hessian
        return cost, gradient, hessian

    def _meter(self, trial: _Trial) -> tuple[float, Floats, Floats]:
        days, terms = self._days, self._days.meter_terms
        kwh = trial.kwh.transpose(0, 2, 1, 3)[days.meter_known] / self._noise_kwh
        slopes = (kwh[:, 1:] - kwh[:, :1]).reshape(len(kwh), -1) / _NUDGE
        raw = kwh[:, 0].sum(1) - days.meter_kwh / self._noise_kwh
        # The rest of the meter's load is solved for at once. A pumps' meter has next to none.
        ridge = (self._noise_kwh / (0.02 if days.own_meter else 2.0)) ** 2 * np.eye(terms.shape[1])
        weights = np.full(len(raw), _METER_DISCOUNT**-2)
        for _ in range(3):
            weighted = terms.T * weights
            projection = np.linalg.solve(weighted @ terms + ridge, weighted)
            rest = projection @ raw
            misses = raw - terms @ rest
            loss, weights = _robust(misses, _METER_DISCOUNT)
        weighted_slopes = weights[:, None] * slopes
        hessian = weighted_slopes.T @ (slopes - terms @ (projection @ slopes))
        loss += float(rest @ ridge @ rest) / 2
        return loss, weighted_slopes.T @ misses, (hessian + hessian.T) / 2


def _descend(days: _Days, free: Floats, iterations: int) -> tuple[Floats, _Trial]:
    trial, reach = days.run(free), 1.0
    for _ in range(iterations):
        objective = _Objective(days, trial)
        cost, gradient, hessian = objective(free, trial)
        move = -np.linalg.solve(hessian, gradient)
        if -gradient @ move < 1:
            break
        move = move.reshape(free.shape)
        move *= reach / max(np.abs(move / _SPREADS[:, None]).max() / _LARGEST_MOVE, 1)
        tried = days.run(free + move)
        if objective(free + move, tried)[0] < cost:
            free, trial, reach = free + move, tried, min(2 * reach, 1)
        else:
            reach /= 3
    return free, trial


def _robust(misses: Floats, discount: float) -> tuple[float, Floats]:
    """Return Cauchy's loss of standardised misses, and their weights in least squares."""
    excess = (misses / _OUTLIER) ** 2
    loss = _OUTLIER**2 / 2 * np.log1p(excess).sum()
    return float(loss) / discount**2, 1 / (1 + excess) / discount**2


def _resolution_k(read_c: Floats) -> float:
    """Return the size of a sensor's usual smallest step."""
    steps_k = np.abs(np.diff(read_c))
    steps_k = steps_k[steps_k > 1e-3]
    # Not the very smallest, as a bridged gap has steps of its own.
    return min(float(np.quantile(steps_k, 0.3)), 1.0) if len(steps_k) > 5 else 0.1
