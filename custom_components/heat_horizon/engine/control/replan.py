"""Makes a plan: the heat, then the settings, then the reasons."""

from __future__ import annotations

import numpy as np

from .context import Context
from .draft import Draft, draw_up
from .memory import Planned
from .menu import menu_of, options_of
from .reasons import reason_for
from .rules import Urgency
from .search import Options, Schedule, search
from .timetable import timetable
from .triggers import checksums

_LIMIT_TRIES = 4


def replan(context: Context, urgencies: list[Urgency]) -> Planned:
    """Make a plan, or raise PlanError."""
    draft = draw_up(context)
    menus = [menu_of(draft, index, urgency) for index, urgency in enumerate(urgencies)]
    options = options_of(menus)
    schedule = _search_within_limit(draft, options)
    plan = timetable(draft, options, schedule)
    chosen = zip(menus, schedule.option[0].tolist(), strict=True)
    room_inputs, house_inputs = checksums(context, plan.time)
    return Planned(
        plan=plan,
        rooms=context.estimate.rooms,
        settings=tuple(menu.settings[option] for menu, option in chosen),
        reasons=tuple(reason_for(draft, plan, index) for index in range(len(menus))),
        room_inputs=room_inputs,
        house_inputs=house_inputs,
    )


def _search_within_limit(draft: Draft, options: Options) -> Schedule:
    """Search, at a higher price for as long as rounding takes the pumps over a limit in force."""
    horizon, economics = draft.horizon, draft.economics
    price = economics.price + (draft.limit_toll + draft.peak_toll)[horizon.block_of]
    is_limited = np.logical_and.accumulate(np.isfinite(horizon.limit_kw))
    for _ in range(_LIMIT_TRIES):
        schedule = search(draft, options, price)
        if not schedule.power_kw.sum() > horizon.limit_kw[0]:
            break
        price = price + is_limited * (np.abs(price) + economics.price_scale)
    return schedule
