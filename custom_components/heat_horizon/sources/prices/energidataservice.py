"""The Energi Data Service integration, MTrab/energidataservice."""

from typing import override

from ...engine.billing.settings import Includes
from .attributes import AttributeSource


class EnergiDataService(AttributeSource):
    """Its `forecast` attribute is left alone: those are predictions, not market prices."""

    lists = ("raw_today", "raw_tomorrow")
    start_key = "hour"  # also for quarters
    price_key = "price"

    @property
    @override
    def likely_includes(self) -> Includes:
        return Includes.EVERYTHING if self.attributes.get("tariffs") else Includes.VAT
