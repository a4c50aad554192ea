"""Makes a plan: the heat, then the settings, then the reasons."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..billing.clock import QUARTER_S
from ..decision import Activity, Plan, Reason
from ..situation import Setting
from ..units import DAY_S, HOUR_S, Floats
from .context import Context
from .economics import Economics, counted, economics_of, with_tolls
from .horizon import Horizon, look_ahead
from .planner import Solution, solve
from .probing import probe_k
from .reasons import Course, explain
from .rules import Menu, Urgency, menu_of, options_of
from .search import Options, Schedule, search
from .thermostat import safe_setpoints_c, target_c

_SHEDDING_PRICES = 1.0  # a toll of this many usual prices counts as shedding
_LIMIT_TRIES = 4


@dataclass(frozen=True)
class Replanned:
    """A new plan, and what it means for each room now."""

    plan: Plan
    settings: list[Setting | None]
    reasons: list[Reason]
    pumps_kw: float


def frame(context: Context) -> tuple[Horizon, Economics]:
    """Lay out the horizon and state the problem on it."""
    situation, estimate, parts = context.situation, context.estimate, context.parts
    horizon = look_ahead(situation, context.outdoor_c, (estimate.wall_c, estimate.stored_sun_kw_m2))
    horizon = replace(horizon, low_c=horizon.low_c + probe_k(context, horizon))
    economics = economics_of(situation, context.house, estimate, horizon, context.duties, parts)
    stakes, other = context.memory.stakes, context.model.other_load
    return horizon, with_tolls(economics, situation, horizon, stakes, other, context.hour, parts)


def replan(context: Context, urgencies: list[Urgency]) -> Replanned:
    """Make a plan, or raise PlanError."""
    horizon, economics = frame(context)
    solution = solve(economics.problem)
    tolls = np.zeros((2, len(horizon.block_hours)))
    for toll, price, is_limit in zip(
        economics.problem.tolls, solution.toll_prices, economics.is_limit, strict=True
    ):
        tolls[int(is_limit), toll.blocks] += price
    is_guarding, is_limiting = tolls[:, 0] > _SHEDDING_PRICES * economics.price_scale
    may_shed = bool(is_guarding or np.isfinite(horizon.limit_kw[0]))
    urgencies = [replace(urgency, shedding=may_shed) for urgency in urgencies]
    menus = _menus(context, horizon, economics, urgencies)
    options = options_of(menus)
    price = economics.price + tolls.sum(0)[horizon.block_of]
    schedule = _search_within_limit(context, horizon, economics, solution, options, price)

    plan, pumps_kw = _publish(context, horizon, economics, solution, options, schedule)
    reasons = [
        _reason(context, horizon, economics, solution, tolls.sum(0), plan, index)
        for index in range(len(menus))
    ]
    if is_guarding or is_limiting:
        shed = solution.heat_k[0] < economics.holding_k[0]
        reason = _shedding_reason(context, horizon, plan, is_limiting)
        reasons = [
            reason if shed[index] and duty.activity is None else reasons[index]
            for index, duty in enumerate(context.duties)
        ]
    settings = [
        menu.settings[option] for menu, option in zip(menus, schedule.option[0], strict=True)
    ]
    return Replanned(plan, settings, reasons, pumps_kw)


def _menus(
    context: Context, horizon: Horizon, economics: Economics, urgencies: list[Urgency]
) -> list[Menu]:
    near = slice(0, int(horizon.blocks[horizon.near_blocks]))
    low_c, high_c = horizon.low_c[near].min(0), horizon.high_c[near].max(0)
    return [
        menu_of(
            context.situation,
            index,
            context.house,
            context.duties[index],
            context.memory.room(room.key),
            urgencies[index],
            (float(low_c[index]), float(high_c[index])),
            horizon.time[near],
            economics.price_scale,
            context.parts,
        )
        for index, room in enumerate(context.situation.rooms)
    ]


def _search_within_limit(
    context: Context,
    horizon: Horizon,
    economics: Economics,
    solution: Solution,
    options: Options,
    price: Floats,
) -> Schedule:
    """Search, at a higher price for as long as rounding takes the pumps over a limit in force."""
    is_limited = np.logical_and.accumulate(np.isfinite(horizon.limit_kw))
    for _ in range(_LIMIT_TRIES):
        schedule = search(
            context.house,
            context.estimate,
            horizon,
            economics.problem,
            solution,
            options,
            price,
            economics.spread_k,
        )
        if not schedule.power_kw.sum() > horizon.limit_kw[0]:
            break
        price = price + is_limited * (np.abs(price) + economics.price_scale)
    return schedule


def _publish(
    context: Context,
    horizon: Horizon,
    economics: Economics,
    solution: Solution,
    options: Options,
    schedule: Schedule,
) -> tuple[Plan, float]:
    """Return the plan by the quarter, and the pumps' mean power over it."""
    situation, pumps, block = context.situation, context.house.pumps, horizon.block_of
    rooms = np.arange(len(situation.rooms))
    ends_h, block_ends_h = np.cumsum(horizon.hours), np.cumsum([0, *horizon.block_hours])
    corners_c = np.vstack([context.estimate.air_c, solution.air_c])
    temperature_c = np.column_stack([np.interp(ends_h, block_ends_h, c) for c in corners_c.T])

    # Beyond the search, each block has the best fan for its heat and the set point that gives it.
    heat_k, speeds = solution.heat_k, economics.fans.T[:, None]
    outdoor_c = horizon.mean(horizon.weather.outdoor_c)[:, None]
    overload = np.maximum(heat_k / pumps.full_heat_k(speeds, outdoor_c) - 0.9, 0)
    by_speed_kw = pumps.square_kw(speeds) * heat_k**2 + pumps.running_kw(speeds) + overload
    fan = economics.fans[rooms, by_speed_kw.argmin(0)]
    mean_c = (corners_c[1:] + corners_c[:-1]) / 2
    setpoint_c = pumps.setpoint_c(heat_k / pumps.full_heat_k(fan, outdoor_c), mean_c)
    on = np.ones(heat_k.shape)
    for index, (room, duty) in enumerate(zip(situation.rooms, context.duties, strict=True)):
        if duty.activity is Activity.LEFT_ALONE:
            on[:, index], fan[:, index] = options.on[index, 0], options.fan[index, 0]
            setpoint_c[:, index] = options.setpoint_c[index, 0] or mean_c[0, index]
            continue
        if duty.activity in (Activity.HOLDING, Activity.FALLBACK):
            setpoint_c[:, index] = economics.problem.low_c[:, index]
            fan[:, index] = options.fan[index, 0]
        safe = np.array(safe_setpoints_c(room.pump))
        setpoint_c[:, index] = safe[np.abs(setpoint_c[:, index, None] - safe).argmin(1)]
    power_kw = pumps.power_kw(heat_k, mean_c - outdoor_c, fan, on).sum(1)[block]
    on, setpoint_c, fan = on[block], setpoint_c[block], fan[block]
    steered = np.array([duty.activity is None for duty in context.duties])
    searched = (np.arange(len(schedule.option))[:, None] < 1) | steered
    searched &= options.setpoint_c[rooms, schedule.option] > 0
    for series, table in ((on, options.on), (setpoint_c, options.setpoint_c), (fan, options.fan)):
        np.copyto(series[: len(searched)], table[rooms, schedule.option], where=searched)
    fan[:, [not room.pump.fans for room in situation.rooms]] = np.nan

    other, unknown = context.model.other_load, np.full(len(block), np.nan)
    other_kw = unknown if other is None else other.mean_kwh(horizon.wall_s % DAY_S // HOUR_S)
    quarter_h = QUARTER_S / HOUR_S
    return Plan(
        made_at=situation.now,
        time=horizon.time,
        step_s=QUARTER_S,
        temperature_c=temperature_c,
        on=on > 0,
        setpoint_c=setpoint_c,
        fan=fan,
        outdoor_c=horizon.weather.outdoor_c,
        cloud_pct=horizon.cloud_pct,
        price=horizon.price,
        price_estimated=horizon.price_estimated,
        pump_kwh=power_kw * quarter_h,
        other_kwh=other_kw * quarter_h,
        allowance_kw=_allowance_kw(context, horizon),
    ), float(power_kw.mean())


def _allowance_kw(context: Context, horizon: Horizon) -> Floats:
    stakes, trifle = context.memory.stakes, context.situation.discomfort_price
    if stakes is None:
        return np.full(len(horizon.time), np.nan)
    is_today = horizon.wall_s // DAY_S == horizon.wall_s[0] // DAY_S
    allowed_kw = np.where(is_today, *(stakes.allowance_kwh(day, trifle) for day in (True, False)))
    return np.where(counted(context.situation, horizon)[horizon.block_of], allowed_kw, np.nan)


def _reason(
    context: Context,
    horizon: Horizon,
    economics: Economics,
    solution: Solution,
    toll: Floats,
    plan: Plan,
    index: int,
) -> Reason:
    room, problem = context.situation.rooms[index], economics.problem
    wanted_c, activity = target_c(room, horizon.now), context.duties[index].activity
    if activity is not None:
        holds = activity in (Activity.HOLDING, Activity.FALLBACK)
        return Reason(activity, temperature_c=wanted_c if holds else None)
    lowest_c = safe_setpoints_c(room.pump)[0]
    is_lowest = plan.on[0, index] and plan.setpoint_c[0, index] == lowest_c
    if is_lowest and wanted_c < lowest_c and context.estimate.heat_k[index] > 0:
        return Reason(Activity.BELOW_PUMP_RANGE, temperature_c=lowest_c)
    is_probed = probe_k(context, horizon)[:, index] > 0
    if is_probed[:2].any():
        last = int(is_probed.argmax() + is_probed[is_probed.argmax() :].argmin())
        aim_c = float(horizon.low_c[last - 1, index])
        return Reason(Activity.LEARNING, end=int(horizon.time[last]), temperature_c=aim_c)
    return explain(
        Course(
            start=np.maximum(horizon.time[horizon.blocks[:-1]], horizon.now),
            end=horizon.time[horizon.blocks[1:] - 1] + QUARTER_S,
            price=horizon.mean(horizon.price),
            toll=toll,
            low_c=problem.low_c[:, index],
            floor_c=problem.low_c[:, index] + problem.margin_k[:, index],
            air_c=solution.air_c[:, index],
            heat_k=solution.heat_k[:, index],
            holding_k=economics.holding_k[:, index],
            kwh_per_k=problem.kw_per_k[:, index] * problem.hours,
            now_c=float(context.estimate.reading_c[index]),
            target_c=wanted_c,
        )
    )


def _shedding_reason(context: Context, horizon: Horizon, plan: Plan, is_limit: bool) -> Reason:
    if is_limit:
        limit = context.situation.power_limits_kw.between(horizon.now, horizon.now + QUARTER_S)
        start, end = max(int(limit.start[0]), horizon.now), int(limit.end[0])
        allowed_kwh = float(limit.value[0]) * (end - start) / HOUR_S
        return Reason(Activity.LIMITING_POWER, int(limit.start[0]), end, energy_kwh=allowed_kwh)
    start = int(horizon.time[0] - horizon.wall_s[0] % HOUR_S)
    allowed_kwh = float(plan.allowance_kw[0])
    return Reason(
        Activity.GUARDING_PEAK,
        start,
        start + HOUR_S,
        energy_kwh=None if np.isnan(allowed_kwh) else allowed_kwh,
    )
