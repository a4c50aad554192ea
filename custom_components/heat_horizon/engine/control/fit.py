"""Fits the rooms and their pumps to the history, by the prediction-error method.

The observer is run through the history. Its misses of the next reading, and the model's misses of
the meter, are minimised together with the priors by Gauss-Newton. Unlike a regression on measured
temperatures this is not biased by the units' own feedback.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..history import History
from ..situation import Site
from ..units import Floats
from .house import HouseModel, RoomModel
from .priors import PRIORS, precision
from .trials import NUDGE, Days, Trial

_LARGEST_MOVE = 1.5  # in prior standard deviations, for each iteration
# Likewise, in all. Beyond it the model is being bent to a unit that it does not fit.
_FURTHEST = 3.5
_ITERATIONS_TO_FOLLOW, _ITERATIONS_TO_LEARN = 4, 12
_OUTLIER = 2.5  # standard deviations at which a miss counts half: a fire, a car charger
# Misses are neither independent nor free of the model's own faults, and so count for less.
_READING_DISCOUNT, _METER_DISCOUNT = 2.0, 2.0
_SPREADS = np.array([[np.hypot(p.between_houses, p.between_rooms)] for p in PRIORS.values()])
_USUAL = np.array([[prior.free(np.array(prior.usual))] for prior in PRIORS.values()])


@dataclass(frozen=True)
class Fit:
    """The rooms' models, and what they make of the pumps' use in each hour of the history."""

    rooms: dict[str, RoomModel]
    metered: bool
    pump_kwh: Floats


def fit_rooms(history: History, house_kwh: Floats, site: Site, previous: HouseModel) -> Fit:
    """Fit to a cleaned history of whole clock hours. `house_kwh` has a value for each hour."""
    days = Days(history, house_kwh, site, previous.select(history.rooms))
    known = [previous.room(key) for key in history.rooms]
    free = np.array(
        [
            prior.free(np.array([room.parameters.get(name, prior.usual) for room in known]))
            for name, prior in PRIORS.items()
        ]
    )
    is_new = np.array([not room.hours for room in known])
    free[list(PRIORS).index("offset_k"), is_new] = days.rough_offset_k()[is_new]
    is_settled = all(room.knows_pump for room in known)
    free, trial = _descend(
        days, free, _ITERATIONS_TO_FOLLOW if is_settled else _ITERATIONS_TO_LEARN
    )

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


class _Objective:
    """The robust cost and its normal equations. The noise levels are those of a first trial."""

    def __init__(self, days: Days, first: Trial) -> None:
        self._days = days
        rooms = first.miss_k.shape[-1]
        # For normal noise, the deviation is 1.25 times the mean size, and 1.5 times the median.
        size_k = np.abs(first.miss_k[:, 0] * days.scored).sum((0, 1))
        self._noise_k = np.maximum(1.25 * size_k / np.maximum(days.scored.sum((0, 1)), 1), 0.02)
        self._usual = np.repeat(_USUAL, rooms)
        self._precision = precision(rooms)
        self._noise_kwh = 1.0
        if len(days.meter_kwh):
            miss_kwh = days.meter_kwh - first.kwh[:, 0].sum(-1)[days.meter_known]
            usual_kwh = 1.5 * np.median(np.abs(miss_kwh - np.median(miss_kwh)))
            self._noise_kwh = max(float(usual_kwh), 0.02 if days.own_meter else 0.1)

    def __call__(self, free: Floats, trial: Trial) -> tuple[float, Floats, Floats]:
        """Return the cost, its gradient and its Gauss-Newton Hessian."""
        away = free.ravel() - self._usual
        gradient, hessian = self._precision @ away, self._precision.copy()
        cost, rooms = float(away @ gradient) / 2, free.shape[1]
        for room in range(rooms):
            misses = trial.miss_k[..., room].transpose(0, 2, 1)[self._days.scored[..., room]]
            misses = misses / self._noise_k[room]
            slopes = (misses[:, 1:] - misses[:, :1]) / NUDGE
            loss, weights = _robust(misses[:, 0], _READING_DISCOUNT)
            cost += loss
            gradient[room::rooms] += slopes.T @ (weights * misses[:, 0])
            hessian[room::rooms, room::rooms] += slopes.T @ (weights[:, None] * slopes)
        if len(self._days.meter_kwh):
            loss, meter_gradient, meter_hessian = self._meter(trial)
            return cost + loss, gradient + meter_gradient, hessian + meter_hessian
        return cost, gradient, hessian

    def _meter(self, trial: Trial) -> tuple[float, Floats, Floats]:
        days, terms = self._days, self._days.meter_terms
        kwh = trial.kwh.transpose(0, 2, 1, 3)[days.meter_known] / self._noise_kwh
        slopes = (kwh[:, 1:] - kwh[:, :1]).reshape(len(kwh), -1) / NUDGE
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


def _descend(days: Days, free: Floats, iterations: int) -> tuple[Floats, Trial]:
    trial, reach = days.run(free), 1.0
    for _ in range(iterations):
        objective = _Objective(days, trial)
        cost, gradient, hessian = objective(free, trial)
        move = -np.linalg.solve(hessian, gradient)
        if -gradient @ move < 1:  # the move is within the estimate's own uncertainty
            break
        move = move.reshape(free.shape)
        move *= reach / max(np.abs(move / _SPREADS).max() / _LARGEST_MOVE, 1)
        moved = np.clip(free + move, _USUAL - _FURTHEST * _SPREADS, _USUAL + _FURTHEST * _SPREADS)
        tried = days.run(moved)
        if objective(moved, tried)[0] < cost:
            free, trial, reach = moved, tried, min(2 * reach, 1)
        else:
            reach /= 3
    return free, trial


def _robust(misses: Floats, discount: float) -> tuple[float, Floats]:
    """Return Cauchy's loss of standardised misses, and their weights in least squares."""
    excess = (misses / _OUTLIER) ** 2
    loss = _OUTLIER**2 / 2 * np.log1p(excess).sum()
    return float(loss) / discount**2, 1 / (1 + excess) / discount**2
