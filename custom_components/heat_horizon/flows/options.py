"""How Heat Horizon shares the pumps with the people in the house."""

from typing import Any

from homeassistant.config_entries import ConfigFlowResult, OptionsFlow
from homeassistant.const import UnitOfTime
from homeassistant.helpers import selector
import probatio

from ..config import DEFAULT_OVERRIDE_HOURS
from ..const import CONF_OVERRIDE_HOURS, CONF_QUIET_END, CONF_QUIET_START

SCHEMA = probatio.Schema(
    {
        probatio.Required(CONF_OVERRIDE_HOURS, default=DEFAULT_OVERRIDE_HOURS): (
            selector.NumberSelector(
                selector.NumberSelectorConfig(
                    min=0.5, max=24, step=0.5, unit_of_measurement=UnitOfTime.HOURS
                )
            )
        ),
        probatio.Optional(CONF_QUIET_START): selector.TimeSelector(),
        probatio.Optional(CONF_QUIET_END): selector.TimeSelector(),
    }
)


class HouseOptionsFlow(OptionsFlow):
    """Quiet hours, and how long an override lasts."""

    async def async_step_init(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        """Show and check the one form."""
        errors = {}
        if user_input is not None:
            start, end = user_input.get(CONF_QUIET_START), user_input.get(CONF_QUIET_END)
            if (start is None) != (end is None):
                errors["base"] = "quiet_hours_incomplete"
            elif start is not None and start == end:
                errors["base"] = "quiet_hours_empty"
            else:
                return self.async_create_entry(data=user_input)
        return self.async_show_form(
            step_id="init",
            data_schema=self.add_suggested_values_to_schema(
                SCHEMA, user_input or self.config_entry.options
            ),
            errors=errors,
        )
