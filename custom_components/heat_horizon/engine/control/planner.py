"""The plan of heat and temperature for all rooms together, as one sparse quadratic programme.

For blocks b of h_b hours, with q the heat, T the air and M the stores at the block's end:

    minimise    Σ_b h_b (linear q + square q² + warmth T)
                + Σ_b h_b discomfort (outside + within² / (4 margin))
                + Σ_s toll_price_s · toll_s − leftover · (the heat that is stored at the end)
    subject to  the heat balance over each block,    0 ≤ q ≤ most heat,
                low + margin − within − outside ≤ T ≤ high − margin + within + outside,
                the pumps' energy in each group of blocks ≤ its free amount + its tolls

Comfort is soft and the last toll of a group has no bound, so there always is a plan.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
import piqp
from scipy import sparse

from ..thermal.balance import STORE_H, HeatBalance, end_weight
from ..units import Floats, Ints

# Few passes are quickest. A solve fails about once in ten thousand, and is then tried with others.
_SCALING_PASSES = (2, 10, 0)


class PlanError(Exception):
    """The solver found no plan."""


@dataclass(frozen=True)
class Toll:
    """A convex cost, in straight pieces, on the pumps' energy over some blocks."""

    blocks: Ints
    free_kwh: float
    piece_kwh: float  # the length of each piece but the last, which is endless
    prices: Floats  # rising


@dataclass(frozen=True)
class Problem:
    """The programme's data. Series are (blocks, rooms), and costs are for one hour."""

    balance: HeatBalance
    hall_weights: Floats
    air_c: Floats  # now
    stores_c: Floats
    hours: Floats
    free_c: Floats
    low_c: Floats
    high_c: Floats
    margin_k: Floats
    most_heat_k: Floats
    linear: Floats
    square: Floats
    warmth: Floats
    discomfort: Floats  # (rooms,)
    leftover: Floats  # (rooms,), for each kelvin-hour of heat
    kw_per_k: Floats  # what the tolls count
    tolls: tuple[Toll, ...] = ()


@dataclass(frozen=True)
class Solution:
    """The plan, and from its duals what a departure from it would cost."""

    cost: float
    heat_k: Floats
    air_c: Floats
    hall_c: Floats  # (blocks,)
    state_price: Floats  # (3, blocks, rooms): later cost for each K more in air and stores
    neighbour_price: Floats  # the other rooms' cost for each kelvin-hour that a room is warmer
    toll_prices: Floats  # for the last kWh in each toll


class _Rows:
    """A sparse matrix, written a term at a time."""

    def __init__(self) -> None:
        self._terms: list[Floats] = []

    def add(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike) -> None:
        shape = np.broadcast(rows, columns, values).shape
        term = np.empty((3, *shape))
        term[0], term[1], term[2] = rows, columns, values
        self._terms.append(term.reshape(3, -1))

    def matrix(self, height: int, width: int) -> sparse.csc_matrix:
        rows, columns, values = np.concatenate(self._terms, axis=1)
        places = rows.astype(np.int32), columns.astype(np.int32)
        return sparse.csc_matrix((values, places), shape=(height, width))


class _Link(NamedTuple):
    """How a state at each block's start enters some of the equalities."""

    state: int
    rows: Ints
    factors: Floats


class _Programme:
    """The problem as matrices. Each attribute named as a variable holds that variable's columns."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        blocks, rooms = problem.free_c.shape
        grid = np.arange(6 * blocks * rooms).reshape(6, blocks, rooms)
        self.state, (self.heat, self.within, self.outside) = grid[:3], grid[3:]
        self.hall = grid.size + np.arange(blocks)
        counts = [len(toll.prices) for toll in problem.tolls]
        self.width = grid.size + blocks + sum(counts)
        self.tolls = np.split(np.arange(grid.size + blocks, self.width), np.cumsum(counts))[:-1]
        self.hours = problem.hours[:, None]
        balance = problem.balance
        self.capacity_h = np.vstack([balance.inertia_h, STORE_H[:, None] * balance.stores])

    def dynamics(self) -> tuple[sparse.csc_matrix, Floats, list[_Link]]:
        """Return the equalities: a row for each state in each block, then the hall's rows.

        The links turn their duals into the price of a state.
        """
        problem, hours, (air, *stores) = self.problem, self.hours, self.state
        balance = problem.balance
        weight = end_weight(hours * balance.conductance / balance.inertia_h)
        shares = -np.expm1(-hours / STORE_H[:, None, None])
        hall_rows = self.state.size + np.arange(len(hours))[:, None]
        start = np.vstack([problem.air_c, problem.stores_c])
        matrix, right = _Rows(), np.zeros(self.state.size + len(hours))
        links: list[_Link] = []

        def term(rows: Ints, state: int, at_end: ArrayLike, at_start: ArrayLike) -> None:
            rows, before = np.broadcast_arrays(rows, at_start, air)[:2]
            matrix.add(rows, self.state[state], at_end)
            matrix.add(rows[1:], self.state[state, :-1], before[1:])
            np.subtract.at(right, rows[0], before[0] * start[state])
            links.append(_Link(state, rows, before))

        def mean_air(rows: Ints, factor: Floats) -> None:
            term(rows, 0, factor * weight, factor * (1 - weight))

        for state, capacity_h in enumerate(self.capacity_h):
            term(air, state, capacity_h, -capacity_h)
        mean_air(air, hours * (1 + balance.coupling))
        matrix.add(air, self.hall[:, None], -hours * balance.coupling)
        matrix.add(air, self.heat, -hours)
        right[air] += hours * problem.free_c
        for state, (rows, share) in enumerate(zip(stores, shares, strict=True), start=1):
            term(rows, state, 1.0, share - 1)
            mean_air(rows, -share)
        matrix.add(hall_rows[:, 0], self.hall, 1.0)
        mean_air(hall_rows, -problem.hall_weights)
        return matrix.matrix(len(right), self.width), right, links

    def limits(self) -> tuple[sparse.csc_matrix, Floats]:
        """Return the upper bounds: the band's floor, its ceiling, then the tolls."""
        problem, air, matrix = self.problem, self.state[0], _Rows()
        for rows, sign in ((air, -1.0), (air + air.size, 1.0)):
            matrix.add(rows, air, sign)
            matrix.add(rows, np.array([self.within, self.outside]), -1.0)
        kwh_per_k = self.hours * problem.kw_per_k
        for row, (toll, pieces) in enumerate(zip(problem.tolls, self.tolls, strict=True)):
            matrix.add(2 * air.size + row, self.heat[toll.blocks], kwh_per_k[toll.blocks])
            matrix.add(2 * air.size + row, pieces, -1.0)
        floor_c, ceiling_c = problem.low_c + problem.margin_k, problem.high_c - problem.margin_k
        free_kwh = [toll.free_kwh for toll in problem.tolls]
        right = np.concatenate([-floor_c.ravel(), ceiling_c.ravel(), free_kwh])
        return matrix.matrix(len(right), self.width), right

    def costs(self) -> tuple[Floats, Floats]:
        """Return the diagonal of the Hessian, and the linear costs."""
        problem, hours = self.problem, self.hours
        curvature, slope = np.zeros(self.width), np.zeros(self.width)
        slope[self.heat], curvature[self.heat] = hours * problem.linear, 2 * hours * problem.square
        slope[self.state[0]] = hours * problem.warmth
        slope[self.state[:, -1]] -= problem.leftover * self.capacity_h
        slope[self.outside] = hours * problem.discomfort
        curvature[self.within] = hours * problem.discomfort / (2 * problem.margin_k)
        for toll, pieces in zip(problem.tolls, self.tolls, strict=True):
            slope[pieces] = toll.prices
        return curvature, slope

    def bounds(self) -> tuple[Floats, Floats]:
        """Return each variable's range."""
        lower, upper = np.zeros(self.width), np.full(self.width, np.inf)
        lower[self.state] = lower[self.hall] = lower[self.within] = -np.inf
        upper[self.heat], upper[self.within] = self.problem.most_heat_k, self.problem.margin_k
        for toll, pieces in zip(self.problem.tolls, self.tolls, strict=True):
            upper[pieces[:-1]] = toll.piece_kwh
        return lower, upper


def solve(problem: Problem) -> Solution:
    """Find the plan, or raise PlanError."""
    programme = _Programme(problem)
    curvature, slope = programme.costs()
    equalities, equal_to, links = programme.dynamics()
    limits, at_most = programme.limits()
    if not np.isfinite(slope.sum() + equal_to.sum() + at_most.sum()):
        raise PlanError("the problem has a value that is not a number")
    # The tolerances are absolute, so money is counted in a unit that suits any currency.
    unit = max(float(np.abs(problem.linear).mean() + problem.square.mean()), 1e-5 * slope.max())
    diagonal = np.arange(programme.width + 1, dtype=np.int32)
    hessian = sparse.csc_matrix((curvature / unit, diagonal[:-1], diagonal))

    solver = _solved(
        hessian, slope / unit, equalities, equal_to, limits, None, at_most, *programme.bounds()
    )
    result = solver.result

    values, duals = np.array(result.x), unit * result.y
    state_price = np.zeros(programme.state.shape)
    for link in links:
        state_price[link.state, :-1] += (duals[link.rows] * link.factors)[1:]
    state_price[:, -1] = -problem.leftover * programme.capacity_h
    saved = duals[programme.state[0]] * problem.balance.coupling
    return Solution(
        cost=unit * result.info.primal_obj,
        heat_k=np.maximum(values[programme.heat], 0),
        air_c=values[programme.state[0]],
        hall_c=values[programme.hall],
        state_price=state_price,
        neighbour_price=(saved - saved.sum(1, keepdims=True)) * problem.hall_weights,
        toll_prices=unit * result.z_u[2 * problem.free_c.size :],
    )


def _solved(*matrices: Any) -> piqp.SparseSolver:
    for scaling_passes in _SCALING_PASSES:
        solver = piqp.SparseSolver()
        solver.settings.eps_abs = 1e-3
        solver.settings.eps_duality_gap_abs = 1e-2
        solver.settings.preconditioner_iter = scaling_passes
        solver.settings.max_iter = 80
        solver.setup(*matrices)
        if (status := solver.solve()) == piqp.PIQP_SOLVED:
            return solver
    raise PlanError(f"the solver stopped with {status.name}")
