"""Sets up the house, and then Heat Horizon as a user would: through its forms and actions."""

import asyncio
from collections.abc import Sequence
from typing import Any

from homeassistant.config_entries import SOURCE_USER, ConfigEntryState
from homeassistant.core import HomeAssistant
from homeassistant.data_entry_flow import FlowResultType
from homeassistant.exceptions import HomeAssistantError
from homeassistant.util import slugify

from . import const
from .past import async_record_past
from .simulator import market
from .simulator.house import HOUSE
from .simulator.live import Readings

HEAT_HORIZON = "heat_horizon"
PUMPS = [f"climate.{slugify(room.name)}" for room in HOUSE.rooms]

_PLAN_TIMEOUT_S = 180
_WITH_VAT_IN_ORE = 100 * (1 + market.VAT)
# What to enter at each step of the set-up, in order.
_ANSWERS: list[tuple[str, dict[str, Any]]] = [
    (
        "user",
        {
            "price_sensor": const.PRICE,
            "weather": const.WEATHER,
            "pumps": PUMPS,
            "house_meter": const.HOUSE_METER,
            "pump_meter": const.PUMP_METER,
            "outdoor_sensor": const.OUTDOOR,
        },
    ),
    ("tariff", {"operator": "other", "vat_percent": 100 * market.VAT}),
    (
        "tariff_grid",
        {
            "price": market.NIGHT_FEE * _WITH_VAT_IN_ORE,
            "day_price": market.DAY_FEE * _WITH_VAT_IN_ORE,
            "tax": market.TAXES * _WITH_VAT_IN_ORE,
            "peak_kind": "stepped",
            "more": {},
        },
    ),
    (
        "tariff_peak",
        {
            "steps": [{"from_kw": kw, "fee": fee} for kw, fee in market.PEAK_STEPS.items()],
            "more": {},
        },
    ),
    # Norway's price support would flatten the peaks that the demo is there to show.
    ("tariff_summary", {"next_step_id": "tariff_subsidy"}),
    ("tariff_subsidy", {"share_percent": 0}),
    ("tariff_summary", {"next_step_id": "tariff_confirm"}),
]


class InstallError(Exception):
    """Heat Horizon could not be set up."""


async def async_install_house(hass: HomeAssistant, past: Sequence[Readings]) -> None:
    """Add the house's entities, with their past."""
    await hass.config_entries.flow.async_init(const.DOMAIN, context={"source": SOURCE_USER})
    await hass.async_block_till_done()
    await async_record_past(hass, past)


async def async_install_heat_horizon(hass: HomeAssistant) -> None:
    """Fill in the forms, wait for the first plan, and hand over control."""
    flows = hass.config_entries.flow
    result = await flows.async_init(HEAT_HORIZON, context={"source": SOURCE_USER})
    for step, answers in _ANSWERS:
        if result.get("step_id") != step or result.get("errors"):
            break
        result = await flows.async_configure(result["flow_id"], answers)
    if result["type"] is not FlowResultType.CREATE_ENTRY:
        cause = result.get("errors") or result.get("reason")
        raise InstallError(f"its forms stopped at {result.get('step_id')}: {cause}")
    if result["result"].state is not ConfigEntryState.LOADED:
        raise InstallError("it did not load, and the log above says why")

    await _async_wait_for_plan(hass)
    await async_set_mode(hass, "control")


async def async_set_mode(hass: HomeAssistant, mode: str) -> None:
    """Switch between off, observe and control."""
    await hass.services.async_call(
        "select",
        "select_option",
        {"entity_id": "select.heat_horizon_mode", "option": mode},
        blocking=True,
    )


async def _async_has_plan(hass: HomeAssistant) -> bool:
    try:
        plan = await hass.services.async_call(
            HEAT_HORIZON, "get_plan", blocking=True, return_response=True
        )
    except HomeAssistantError:
        return False
    return bool(plan and plan["intervals"])


async def _async_wait_for_plan(hass: HomeAssistant) -> None:
    for _ in range(2 * _PLAN_TIMEOUT_S):
        if await _async_has_plan(hass):
            return
        await asyncio.sleep(0.5)
    raise InstallError(f"it made no plan in {_PLAN_TIMEOUT_S} seconds")
