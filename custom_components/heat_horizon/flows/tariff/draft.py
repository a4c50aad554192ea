"""The tariff while it is being entered, and the guesses that it starts from."""

from collections.abc import Mapping
from datetime import date
from typing import Any, Final

from homeassistant.core import HomeAssistant
from homeassistant.util import dt as dt_util

from ...engine.billing.countries import COUNTRIES, NORWAY
from ...engine.billing.presets import PRESET_YEAR
from ...engine.billing.settings import Includes, build_tariff
from ...engine.billing.tariff import Rates, Tariff
from ...sources.prices.detect import find_source
from ...sources.prices.source import PriceSource
from .fields import PriceUnit, Values

_COUNTRY_OF_CURRENCY: Final = {
    country.currency: code for code, country in COUNTRIES.items() if country.currency != "EUR"
}
_LARGEST_OPERATOR_OF_AREA: Final = {"NO1": "elvia", "NO3": "tensio_ts", "NO5": "bkk"}
_OPERATOR_OF_NAME: Final = {
    "elvia": "elvia",
    "bkk": "bkk",
    "tensio tn": "tensio_tn",
    "tensio": "tensio_ts",
}
# Nordland begins about here, and from there north households pay no VAT on electricity.
_VAT_FREE_LATITUDE: Final = 65.1


class TariffDraft:
    """The mapping that will be stored, which is a valid tariff once the first form is in."""

    def __init__(
        self, hass: HomeAssistant, price_sensor: str | None, previous: Mapping[str, Any] | None
    ) -> None:
        self._hass = hass
        found = find_source(hass, price_sensor) if price_sensor else None
        self.country, currency = _locate(hass, found, previous or {})
        self.source = find_source(hass, price_sensor, currency) if price_sensor else None
        self.has_sensor = price_sensor is not None
        self.unit = PriceUnit(currency)

        place: Values = {"currency": currency} | ({"country": self.country} if self.country else {})
        # Amounts in another currency, or under another country's rules, would all be wrong.
        kept = previous if previous and previous["currency"] == currency else {}
        if kept.get("country") not in (None, self.country):
            kept = {}
        self.is_new = not kept
        self.is_operator_chosen = not self.is_new
        self.stored: Values = {**(kept or self._guesses()), **place}

    @property
    def in_norway(self) -> bool:
        """Whether Norway's presets and subsidies apply."""
        return self.country == NORWAY

    @property
    def sensor_has_everything(self) -> bool:
        """Whether only the peak fee comes on top of the sensor's price."""
        return self.stored.get("sensor_includes") == Includes.EVERYTHING

    @property
    def tariff(self) -> Tariff:
        """The tariff as it stands."""
        return build_tariff(self.stored, self._hass.config.time_zone)

    def rates(self, without: str | None = None) -> Rates:
        """Return the rates in force now, or what they would be if one key were not set."""
        stored = {key: value for key, value in self.stored.items() if key != without}
        now = int(dt_util.utcnow().timestamp())
        return build_tariff(stored, self._hass.config.time_zone).rates_at(now)

    def set(self, key: str, value: object, *, unless: object = None) -> None:
        """Store a value, unless it is what holds anyway: a preset's then goes on being renewed."""
        if value == unless:
            self.stored.pop(key, None)
        else:
            self.stored[key] = value

    def finished(self) -> Values:
        """Return the mapping, with the date up to which its figures are known to hold."""
        checked = dt_util.now().date()
        if self.is_new and self.in_norway and "tax" not in self.stored:
            checked = min(checked, date(PRESET_YEAR, 12, 31))
        return self.stored | {"checked": checked.isoformat()}

    def _guesses(self) -> Values:
        if not self.in_norway:
            return {}
        guesses: Values = {}
        if self._hass.config.latitude >= _VAT_FREE_LATITUDE:
            guesses["vat_percent"] = 0
        if self.source and (operator := _likely_operator(self.source)):
            guesses["operator"] = operator
        return guesses


def _locate(
    hass: HomeAssistant, source: PriceSource | None, previous: Mapping[str, Any]
) -> tuple[str | None, str]:
    """Return the country and the currency. Home Assistant's may never have been set."""
    currency = (source and source.currency) or previous.get("currency") or hass.config.currency
    country = hass.config.country or previous.get("country")
    if country is None and source and source.area and source.area[:2] in COUNTRIES:
        country = source.area[:2]
    country = country or _COUNTRY_OF_CURRENCY.get(currency)
    return country, COUNTRIES[country].currency if country in COUNTRIES else currency


def _likely_operator(source: PriceSource) -> str | None:
    if company := source.grid_company:
        named = (key for name, key in _OPERATOR_OF_NAME.items() if name in company.lower())
        return next(named, None)
    return _LARGEST_OPERATOR_OF_AREA.get(source.area or "")
