"""The tariff's forms. Each shows a part of the draft, checks what comes back, and stores it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, Final, override

from homeassistant.const import PERCENTAGE, UnitOfEnergy
from homeassistant.helpers import selector

from ...engine.billing.countries import COUNTRIES, CURRENCIES
from ...engine.billing.presets import OPERATORS
from ...engine.billing.settings import Includes
from ...engine.billing.tariff import Contract, Rates
from .draft import TariffDraft
from .fields import (
    ENERGY_PRICE,
    MARKUP,
    Fields,
    Plausible,
    Values,
    choice,
    number,
    required,
)

OTHER_OPERATOR: Final = "other"


class TariffForm(ABC):
    """Values are in a form's own units, with those of its section among the rest."""

    def __init__(self, draft: TariffDraft) -> None:
        self.draft = draft
        self.unit = draft.unit

    @abstractmethod
    def values(self) -> Values:
        """Return what the form starts with."""

    @abstractmethod
    def fields(self, values: Values) -> Fields:
        """Return the form, filled in."""

    @abstractmethod
    def errors(self, values: Values) -> dict[str, str]:
        """Return translation keys by field."""

    @abstractmethod
    def store(self, values: Values) -> None:
        """Put values that have no errors in the draft."""

    def unit_errors(self, values: Values, sizes: Mapping[str, Plausible]) -> dict[str, str]:
        """Return the errors of prices that seem to be in another unit."""
        found = {key: self.unit.error(values.get(key, 0), size) for key, size in sizes.items()}
        return {key: error for key, error in found.items() if error}


class ContractForm(TariffForm):
    """What the energy costs, and whose grid the house is on."""

    @override
    def values(self) -> Values:
        stored, source = self.draft.stored, self.draft.source
        country = COUNTRIES.get(self.draft.country or "")
        is_norgespris = stored.get("contract") == Contract.NORGESPRIS
        values = {
            "contract": (Contract.NORGESPRIS if is_norgespris else Contract.SPOT).value,
            "markup": self.unit.shown(stored.get("markup", 0)),
            "vat_percent": stored.get("vat_percent", country.vat_percent if country else 0),
            "holiday_home": stored.get("holiday_home", False),
            "hourly_billing": stored.get("hourly_billing", False),
        }
        # A Norwegian house that took "another" unasked would go without its peak fee.
        if "operator" in stored or self.draft.is_operator_chosen:
            values["operator"] = stored.get("operator", OTHER_OPERATOR)
        if source:
            values["sensor_includes"] = stored.get("sensor_includes", source.likely_includes.value)
        if "fixed_price" in stored:
            values["fixed_price"] = self.unit.shown(stored["fixed_price"])
        if "exchange_rate" in stored and stored.get("sensor_currency") == self._foreign_currency:
            values["exchange_rate"] = stored["exchange_rate"]
        elif self._foreign_currency is None:
            values["exchange_rate"] = 1
        return values

    @override
    def fields(self, values: Values) -> Fields:
        draft, source = self.draft, self.draft.source
        selectors: dict[str, Any] = {}
        if not draft.has_sensor:
            selectors["fixed_price"] = number(self.unit.label)
        if source and source.asks_what_is_included:
            selectors["sensor_includes"] = choice("sensor_includes", list(Includes))
        if source and (self._foreign_currency or source.currency_is_a_label):
            selectors["exchange_rate"] = number(f"{self.unit.currency}/{source.currency or 'EUR'}")
        if draft.in_norway and draft.has_sensor:
            selectors["contract"] = choice("contract", [Contract.SPOT, Contract.NORGESPRIS])
        if draft.in_norway:
            selectors["operator"] = choice("operator", [*OPERATORS, OTHER_OPERATOR])
        if draft.has_sensor:
            selectors["markup"] = self.unit.selector()
        selectors["vat_percent"] = number(PERCENTAGE, maximum=50)
        if draft.in_norway and draft.has_sensor:
            selectors["holiday_home"] = selector.BooleanSelector()
        if draft.has_sensor:
            selectors["hourly_billing"] = selector.BooleanSelector()
        return required(selectors, values)

    @override
    def errors(self, values: Values) -> dict[str, str]:
        errors = self.unit_errors(values, {"markup": MARKUP, "fixed_price": ENERGY_PRICE})
        if values.get("fixed_price") == 0:
            errors["fixed_price"] = "amount_too_small"
        if 0 < values["vat_percent"] < 1:
            errors["vat_percent"] = "not_a_percentage"
        if "exchange_rate" in values and not self._is_plausible_rate(values["exchange_rate"]):
            errors["exchange_rate"] = "exchange_rate_implausible"
        includes = (values if self.draft.source else self.draft.stored).get("sensor_includes")
        if includes == Includes.EVERYTHING and values.get("contract") == Contract.NORGESPRIS:
            errors["contract"] = "norgespris_needs_spot"
        return errors

    @override
    def store(self, values: Values) -> None:
        draft, stored = self.draft, self.draft.stored
        operator = values.get("operator", OTHER_OPERATOR)
        if operator != stored.get("operator", OTHER_OPERATOR):
            stored.pop("grid", None)
            stored.pop("peak_fee", None)
        draft.set("operator", operator, unless=OTHER_OPERATOR)
        draft.is_operator_chosen = True
        usual_contract = Contract.SPOT if draft.has_sensor else Contract.FIXED
        draft.set("contract", values.get("contract", usual_contract.value))
        draft.set("vat_percent", values["vat_percent"])
        # A sensor that is away for the moment was not asked about, and keeps its answers.
        if draft.source or not draft.has_sensor:
            includes = values.get("sensor_includes", Includes.SPOT.value)
            draft.set("sensor_includes", includes if draft.has_sensor else None)
            draft.set("sensor_currency", self._foreign_currency)
            draft.set("exchange_rate", values.get("exchange_rate"))
        for price in ("markup", "fixed_price"):
            draft.set(price, self.unit.stored(values.get(price, 0)), unless=0)
        for flag in ("holiday_home", "hourly_billing"):
            draft.set(flag, values.get(flag, False), unless=False)

    @property
    def _foreign_currency(self) -> str | None:
        currency = self.draft.source.currency if self.draft.source else None
        return currency if currency != self.unit.currency else None

    def _is_plausible_rate(self, rate: float) -> bool:
        ours = CURRENCIES.get(self.unit.currency)
        theirs = CURRENCIES.get(self._foreign_currency or "")
        source = self.draft.source
        if rate == 1 and source and source.currency_is_a_label:
            return True
        return 0.5 < rate * theirs.per_euro / ours.per_euro < 2 if ours and theirs else rate > 0


class SubsidyForm(TariffForm):
    """The figures of strømstøtte and Norgespris."""

    _PRICES: Final = ("threshold", "norgespris")

    @override
    def values(self) -> Values:
        return self._shown(self.draft.rates())

    @override
    def fields(self, values: Values) -> Fields:
        selectors = {
            "threshold": number(self.unit.label),
            "share_percent": number(PERCENTAGE, maximum=100),
            "norgespris": number(self.unit.label),
            "cap_kwh": number(UnitOfEnergy.KILO_WATT_HOUR),
        }
        return required({key: field for key, field in selectors.items() if key in values}, values)

    @override
    def errors(self, values: Values) -> dict[str, str]:
        errors = self.unit_errors(values, dict.fromkeys(self._PRICES, ENERGY_PRICE))
        if 0 < values.get("share_percent", 0) < 1:
            errors["share_percent"] = "not_a_percentage"
        return errors

    @override
    def store(self, values: Values) -> None:
        preset = self._shown(self.draft.rates(without="subsidy"))
        changed = {
            key: self.unit.stored(value) if key in self._PRICES else value
            for key, value in values.items()
            if value != preset[key]
        }
        self.draft.set("subsidy", changed, unless={})

    def _shown(self, rates: Rates) -> Values:
        values: Values = {}
        if support := rates.stromstotte:
            values["threshold"] = self.unit.shown(support.threshold)
            values["share_percent"] = round(100 * support.share, 4)
        if norgespris := rates.norgespris:
            values["norgespris"] = self.unit.shown(norgespris.price)
            values["cap_kwh"] = norgespris.cap_kwh
        return values
