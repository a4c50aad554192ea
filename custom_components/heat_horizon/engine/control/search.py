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
_AIR, _STORES, _READING, _RESET, _COST = 0, slice(1, 3), 3, 4, 5  # the rows of a way's state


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
    quarters, (rooms, count) = len(options.command_price), options.on.shape
    every_room, stay, switch = np.arange(rooms), slice(count), slice(count, None)
    haste_price = HASTE_KH * draft.context.situation.discomfort_price
    ways = _Ways(draft, options, price)
    ways.state[_COST, :, stay], ways.state[_COST, :, switch] = options.first_cost, FORBIDDEN
    switched, sources = np.empty((quarters, rooms, count), bool), np.empty((quarters, rooms), int)
    for quarter in range(quarters):
        rank = ways.advance(quarter)
        switched[quarter] = rank[:, switch] < rank[:, stay]
        np.copyto(ways.state[..., stay], ways.state[..., switch], where=switched[quarter])
        rank = np.minimum(rank[:, stay], rank[:, switch])
        if quarter + 1 == quarters:
            sources[quarter] = rank.argmin(1)
            break
        # To switch again at once would break the hold time, which only a cold room may do.
        is_fresh = switched[quarter] if quarter else np.arange(count) > 0
        switch_cost = options.command_price[quarter + 1, :, None] + haste_price * is_fresh
        source = sources[quarter] = (rank + switch_cost).argmin(1)
        ways.state[..., switch] = ways.state[:, every_room, source, None]
        ways.state[_COST, :, switch] += switch_cost[every_room, source, None]

    option = sources.copy()
    for quarter in range(quarters - 1, 0, -1):
        came_by_switch = switched[quarter, every_room, option[quarter]]
        option[quarter - 1] = np.where(came_by_switch, sources[quarter - 1], option[quarter])
    return Schedule(option, ways.first_kw[every_room, option[0]])


class _Ways:
    """Two ways to each setting, simulated side by side: by staying, then by switching."""

    def __init__(self, draft: Draft, options: Options, price: Floats) -> None:
        house, estimate, horizon = draft.context.house, draft.context.estimate, draft.horizon
        quarters = len(options.command_price)
        self._house, self._price = house.as_columns(), price
        self._guide, self._comfort = _Guide(draft, quarters), _Comfort(draft)
        self._hours = horizon.hours[:quarters].tolist()
        self._steppers = {hours: Stepper(self._house, hours) for hours in set(self._hours)}
        self._outdoor_c = horizon.weather.outdoor_c[:quarters, None, None]
        self._own_share = self._house.balance.coupling * house.hall_weights[:, None]

        on, self._setpoint_c, fan, self._hourly_cost = (
            np.hstack([table, table])
            for table in (options.on, options.setpoint_c, options.fan, options.hourly_cost)
        )
        pumps = self._house.pumps
        self._full_heat_k = on * pumps.full_heat_k(fan, self._outdoor_c)
        self._square_kw, self._running_kw = pumps.square_kw(fan), on * pumps.running_kw(fan)
        self.state, self.first_kw = np.zeros((_COST + 1, *on.shape)), np.zeros(on.shape)
        start = [estimate.air_c, *estimate.stores_c, estimate.reading_c, estimate.reset]
        self.state[:_COST] = np.array(start)[..., None]

    def advance(self, quarter: int) -> Floats:
        """Run one quarter. Return each way's cost so far, plus what its state will cost."""
        state, guide, house, hours = self.state, self._guide, self._house, self._hours[quarter]
        air_c, stores_c = state[_AIR], state[_STORES]
        inflow_k = house.balance.inflow_k(guide.free_c[quarter], stores_c, guide.others_c[quarter])
        motion, heat_k = self._steppers[hours](
            Motion(air_c, state[_READING], state[_RESET]),
            self._setpoint_c,
            self._full_heat_k[quarter],
            inflow_k + self._own_share * air_c,
        )
        mean_c = (air_c + motion.air_c) / 2
        linear_kw = house.pumps.linear_kw(mean_c - self._outdoor_c[quarter])
        power_kw = heat_k * (linear_kw + self._square_kw * heat_k) + self._running_kw
        if not quarter:
            self.first_kw = power_kw
        state[_COST] += hours * (
            self._price[quarter] * power_kw
            + self._comfort(quarter, motion.reading_c)
            + guide.neighbour_price[quarter] * (mean_c - guide.air_c[quarter])
            + self._hourly_cost
        )
        stores_c += -np.expm1(-hours / STORE_H)[:, None, None] * (mean_c - stores_c)
        state[_AIR], state[_READING], state[_RESET] = motion
        # The sensor will soon show what the air already is, whatever is done next.
        coming = _SENSOR_BEHIND_H * self._comfort(quarter, motion.air_c)
        rank: Floats = state[_COST] + coming + guide.worth(quarter, state[:_READING])
        return rank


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
        outside_k = np.abs(room_c - self._middle_c[quarter]) - self._half_k[quarter]
        outside = outside_k / self._spread_k
        soft: Floats = np.maximum(outside, 0) + np.log1p(np.exp(-np.abs(outside)))
        return self._price * soft
