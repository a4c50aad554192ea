"""Turns the planned heat into settings, by simulating the settings that a pump really has.

For each room and each setting, the search keeps the cheapest way found of being at that setting, a
quarter-hour at a time: either it was there already, or it is switched to from the cheapest way of
all, at the price of a command. Cost is electricity and expected discomfort, plus what the plan's
duals say that the resulting state is worth. So rounding, the fan's own use and every beep are
priced, and the fan becomes the fine control that whole degrees lack.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..thermal.balance import STORE_H
from ..units import Floats, Ints
from .draft import Draft
from .house import Motion, Stepper

FORBIDDEN = 1e9
# Of discomfort, which a command must prevent to count on breaking hold time or quiet hours.
HASTE_KH = 0.3
_SENSOR_BEHIND_H = 0.25
_REJOIN_H = 1.0  # how soon a room that strays from the plan is taken to be brought back


@dataclass(frozen=True)
class Options:
    """Each room's settings, as (rooms, settings). The first is the one in force."""

    on: Floats
    setpoint_c: Floats
    fan: Floats
    hourly_cost: Floats  # of being at it: FORBIDDEN for padding, else only to break ties
    first_cost: Floats  # of having it in the first quarter: FORBIDDEN where a rule says no
    command_price: Floats  # (quarters, rooms)


@dataclass(frozen=True)
class Schedule:
    """The best settings found, as (quarters, rooms)."""

    option: Ints
    power_kw: Floats  # (rooms,), in the first quarter


def search(draft: Draft, options: Options, price: Floats) -> Schedule:
    """Search the next hours. `price` is by the quarter, with the tolls."""
    house, estimate, horizon = draft.context.house, draft.context.estimate, draft.horizon
    quarters = len(options.command_price)
    rooms, count = options.on.shape
    wide, every_room = house.as_columns(), np.arange(rooms)
    guide = _Guide(draft, quarters)
    on, setpoint_c, fan, hourly_cost = (
        np.hstack([table, table])
        for table in (options.on, options.setpoint_c, options.fan, options.hourly_cost)
    )
    outdoor_c = horizon.weather.outdoor_c[:quarters, None, None]
    full_heat_k = on * wide.pumps.full_heat_k(fan, outdoor_c)
    square_kw, running_kw = wide.pumps.square_kw(fan), on * wide.pumps.running_kw(fan)
    comfort, haste_price = _Comfort(draft), HASTE_KH * draft.context.situation.discomfort_price
    own_share = wide.balance.coupling * house.hall_weights[:, None]
    steppers = {hours: Stepper(wide, hours) for hours in set(horizon.hours[:2].tolist())}

    # Rows: air, the two stores, reading, reset, cost so far. Columns: staying, then switching.
    ways = np.empty((6, rooms, 2 * count))
    start = [estimate.air_c, *estimate.stores_c, estimate.reading_c, estimate.reset]
    ways[:5] = np.array(start)[..., None]
    ways[5, :, :count], ways[5, :, count:] = options.first_cost, FORBIDDEN
    switched, sources = np.empty((quarters, rooms, count), bool), np.empty((quarters, rooms), int)
    for quarter, hours in enumerate(horizon.hours[:quarters].tolist()):
        air_c, stores_c, cost = ways[0], ways[1:3], ways[5]
        inflow_k = wide.balance.inflow_k(guide.free_c[quarter], stores_c, guide.others_c[quarter])
        motion, heat_k = steppers[hours](
            Motion(air_c, ways[3], ways[4]),
            setpoint_c,
            full_heat_k[quarter],
            inflow_k + own_share * air_c,
        )
        mean_c = (air_c + motion.air_c) / 2
        linear_kw = wide.pumps.linear_kw(mean_c - outdoor_c[quarter])
        power_kw = heat_k * (linear_kw + square_kw * heat_k) + running_kw
        if not quarter:
            first_kw = power_kw
        cost += hours * (
            price[quarter] * power_kw
            + comfort(quarter, motion.reading_c)
            + guide.neighbour_price[quarter] * (mean_c - guide.air_c[quarter])
            + hourly_cost
        )
        stores_c += -np.expm1(-hours / STORE_H)[:, None, None] * (mean_c - stores_c)
        ways[0], ways[3], ways[4] = motion
        # The sensor will soon show what the air already is, whatever is done next.
        rank = (
            cost
            + guide.worth(quarter, ways[:3])
            + _SENSOR_BEHIND_H * comfort(quarter, motion.air_c)
        )

        switched[quarter] = rank[:, count:] < rank[:, :count]
        np.copyto(ways[..., :count], ways[..., count:], where=switched[quarter])
        rank = np.minimum(rank[:, :count], rank[:, count:])
        if quarter + 1 == quarters:
            sources[quarter] = rank.argmin(1)
            break
        # To switch again at once would break the hold time, which only a cold room may do.
        command_price = options.command_price[quarter + 1, :, None]
        is_fresh = switched[quarter] if quarter else np.arange(count) > 0
        switch_cost = command_price + haste_price * is_fresh
        source = sources[quarter] = (rank + switch_cost).argmin(1)
        ways[..., count:] = ways[:, every_room, source, None]
        ways[5, :, count:] += switch_cost[every_room, source, None]

    option = sources.copy()
    for quarter in range(quarters - 1, 0, -1):
        came_by_switch = switched[quarter, every_room, option[quarter]]
        option[quarter - 1] = np.where(came_by_switch, sources[quarter - 1], option[quarter])
    return Schedule(option, first_kw[every_room, option[0]])


class _Guide:
    """The plan and its duals by the quarter, shaped to broadcast over settings."""

    def __init__(self, draft: Draft, quarters: int) -> None:
        horizon, problem, solution = draft.horizon, draft.problem, draft.solution
        block = horizon.block_of[:quarters]
        # A quarter that ends inside a block is halfway between that block's ends.
        before = np.where(horizon.blocks[block + 1] == np.arange(1, quarters + 1), block, block - 1)
        air_c = (solution.air_c[block] + solution.air_c[before]) / 2
        mean_c = (air_c + np.vstack([problem.air_c, air_c[:-1]])) / 2
        self.air_c = air_c[..., None]
        self.free_c = problem.free_c[block, :, None]
        self.others_c = (solution.hall_c[block, None] - problem.hall_weights * mean_c)[..., None]
        self.neighbour_price = solution.neighbour_price[block, :, None]
        state_price = (solution.state_price[:, block] + solution.state_price[:, before]) / 2
        self._state_price = state_price[..., None]
        stiffness = problem.square[block] * problem.balance.inertia_h**2 / _REJOIN_H
        self._stiffness = stiffness[..., None]

    def worth(self, quarter: int, state_c: Floats) -> Floats:
        """Return the later cost of air and stores at the end of a quarter, up to a constant."""
        stray_k: Floats = state_c[0] - self.air_c[quarter]
        linear: Floats = (self._state_price[:, quarter] * state_c).sum(0)
        stiffness: Floats = self._stiffness[quarter]
        return linear + stiffness * stray_k * stray_k


class _Comfort:
    """The expected hourly cost of discomfort, when a forecast's error is logistic."""

    def __init__(self, draft: Draft) -> None:
        horizon, spread_k = draft.horizon, draft.economics.spread_k[:, None]
        self._middle_c = (horizon.high_c + horizon.low_c)[..., None] / 2
        self._half_k = (horizon.high_c - horizon.low_c)[..., None] / 2
        self._price, self._spread_k = draft.problem.discomfort[:, None] * spread_k, spread_k

    def __call__(self, quarter: int, room_c: Floats) -> Floats:
        outside = (
            np.abs(room_c - self._middle_c[quarter]) - self._half_k[quarter]
        ) / self._spread_k
        soft: Floats = np.maximum(outside, 0) + np.log1p(np.exp(-np.abs(outside)))
        return self._price * soft
