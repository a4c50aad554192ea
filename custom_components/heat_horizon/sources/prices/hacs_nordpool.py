"""The custom Nord Pool integration, custom-components/nordpool."""

from typing import override

from ...engine.billing.settings import Includes
from .attributes import AttributeSource


class HacsNordPool(AttributeSource):
    """Spot, then VAT unless switched off, then the user's own extras."""

    lists = ("raw_today", "raw_tomorrow")
    start_key = "start"
    end_key = "end"
    price_key = "value"

    @property
    @override
    def likely_includes(self) -> Includes:
        if self.attributes.get("additional_costs_current_hour"):
            return Includes.MARKUP
        # The rate of VAT shows nowhere but in the tail of the unique id.
        entity = self.registry_entry
        return Includes.SPOT if entity and entity.unique_id.endswith("_0") else Includes.VAT
