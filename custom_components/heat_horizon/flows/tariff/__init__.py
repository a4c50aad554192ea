"""The steps in which the tariff is entered, both at set-up and when reconfiguring.

A preset takes one form. The summary then shows the price, and leads to the forms for each part.
"""

from abc import abstractmethod
from collections.abc import Awaitable, Callable, Mapping
from contextlib import suppress
from typing import Any

from homeassistant.config_entries import SOURCE_RECONFIGURE, ConfigFlow, ConfigFlowResult
from homeassistant.util import dt as dt_util
import probatio

from ...const import CONF_PRICE_SENSOR
from ...engine.billing.settings import PeakKind, to_market
from ...engine.periods import Periods
from ...sources.prices.feed import async_load_holidays
from ...sources.prices.fixed import fixed_prices
from ...sources.prices.source import PriceSourceError
from .draft import TariffDraft
from .fields import Values, unfolded
from .forms import OTHER_OPERATOR, ContractForm, SubsidyForm, TariffForm
from .grid_forms import GridForm, PeakForm
from .summary import summary_placeholders


class TariffSteps(ConfigFlow):
    """Begin with `async_start_tariff`, and get the result in `async_tariff_done`."""

    _draft: TariffDraft
    _peak_kind: PeakKind
    _has_grid_figures: bool

    async def async_start_tariff(
        self, price_sensor: str | None, previous: Mapping[str, Any] | None
    ) -> ConfigFlowResult:
        """Show the first form. With no sensor, it asks for a fixed price."""
        self._draft = draft = TariffDraft(self.hass, price_sensor, previous)
        self._has_grid_figures = not draft.is_new and "operator" not in draft.stored
        if self.source == SOURCE_RECONFIGURE:
            earlier_sensor = self._get_reconfigure_entry().data.get(CONF_PRICE_SENSOR)
            if earlier_sensor != price_sensor:
                draft.stored.pop("sensor_includes", None)
        await async_load_holidays(self.hass, draft.country)
        return await self.async_step_tariff()

    @abstractmethod
    async def async_tariff_done(self, tariff: dict[str, Any]) -> ConfigFlowResult:
        """Go on with the mapping that `build_tariff` reads."""

    async def async_step_tariff(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Ask about the contract and the grid operator."""

        async def go_on(values: Values) -> ConfigFlowResult:
            if values.get("operator", OTHER_OPERATOR) != OTHER_OPERATOR:
                self._has_grid_figures = False
            elif not self._has_grid_figures:
                return await self.async_step_tariff_grid()
            return await self.async_step_tariff_summary()

        return await self._async_tariff_form("tariff", ContractForm(self._draft), user_input, go_on)

    async def async_step_tariff_grid(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Ask for the grid fee, the taxes and the kind of peak fee."""

        async def go_on(values: Values) -> ConfigFlowResult:
            has_preset = "operator" in self._draft.stored
            self._has_grid_figures = not has_preset
            self._peak_kind = PeakKind(values["peak_kind"])
            if self._peak_kind is not PeakKind.NONE:
                return await self.async_step_tariff_peak()
            self._draft.set("peak_fee", {"kind": PeakKind.NONE.value} if has_preset else None)
            return await self.async_step_tariff_summary()

        form = GridForm(self._draft)
        return await self._async_tariff_form("tariff_grid", form, user_input, go_on)

    async def async_step_tariff_peak(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Ask for the peak fee's figures."""
        form = PeakForm(self._draft, self._peak_kind)
        return await self._async_tariff_form("tariff_peak", form, user_input)

    async def async_step_tariff_subsidy(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Ask for the figures of strømstøtte and Norgespris."""
        return await self._async_tariff_form("tariff_subsidy", SubsidyForm(self._draft), user_input)

    async def async_step_tariff_summary(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Show the present price and its parts, to be confirmed or corrected."""
        draft, now = self._draft, int(dt_util.utcnow().timestamp())
        options = ["tariff_confirm", "tariff", "tariff_grid"]
        if draft.has_sensor and draft.rates().norgespris:
            options.append("tariff_subsidy")
        return self.async_show_menu(
            step_id="tariff_summary",
            menu_options=options,
            description_placeholders=summary_placeholders(
                draft, await self._async_market(now), now
            ),
        )

    async def async_step_tariff_confirm(self, user_input: Values | None = None) -> ConfigFlowResult:
        """Hand the tariff over."""
        return await self.async_tariff_done(self._draft.finished())

    async def _async_tariff_form(
        self,
        step_id: str,
        form: TariffForm,
        user_input: Values | None,
        go_on: Callable[[Values], Awaitable[ConfigFlowResult]] | None = None,
    ) -> ConfigFlowResult:
        errors: dict[str, str] = {}
        if user_input is None:
            values = form.values()
        elif not (errors := form.errors(values := unfolded(user_input))):
            form.store(values)
            return await (go_on(values) if go_on else self.async_step_tariff_summary())
        return self.async_show_form(
            step_id=step_id,
            data_schema=probatio.Schema(form.fields(values)),
            errors=errors,
            description_placeholders={
                "unit": self._draft.unit.label,
                "currency": self._draft.unit.currency,
            },
            last_step=False,
        )

    async def _async_market(self, now: int) -> Periods:
        draft = self._draft
        if not draft.has_sensor:
            return fixed_prices(draft.tariff, now, now + 1)
        if draft.source is not None:
            # An outage since the sensor was chosen leaves dashes in the summary, and no more.
            with suppress(PriceSourceError):
                return to_market(await draft.source.async_prices(now), draft.stored, draft.tariff)
        return Periods.from_rows()
