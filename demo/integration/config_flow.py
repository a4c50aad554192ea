"""The house has nothing to configure."""

from typing import Any, override

from homeassistant.config_entries import ConfigFlow, ConfigFlowResult

from demo.const import DOMAIN


class HouseConfigFlow(ConfigFlow, domain=DOMAIN):
    """Creates the one entry."""

    @override
    async def async_step_user(self, user_input: dict[str, Any] | None = None) -> ConfigFlowResult:
        return self.async_create_entry(title="Simulated house", data={})
