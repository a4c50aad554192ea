"""Starting values by country, and how each currency writes a price."""

from __future__ import annotations

from dataclasses import dataclass

NORWAY = "NO"


@dataclass(frozen=True)
class Country:
    """A country's currency, and its VAT on a household's electricity."""

    currency: str
    vat_percent: float


COUNTRIES = {
    "AT": Country("EUR", 20),
    "BE": Country("EUR", 6),
    "DE": Country("EUR", 19),
    "DK": Country("DKK", 25),
    "EE": Country("EUR", 24),
    "FI": Country("EUR", 25.5),
    "FR": Country("EUR", 20),
    "LT": Country("EUR", 21),
    "LV": Country("EUR", 21),
    "NL": Country("EUR", 21),
    NORWAY: Country("NOK", 25),
    "PL": Country("PLN", 23),
    "SE": Country("SEK", 25),
}


@dataclass(frozen=True)
class Currency:
    """A currency in whose hundredths electricity is priced."""

    hundredth: str
    per_euro: float  # rough: it only serves to notice an amount in the wrong unit


CURRENCIES = {
    "CHF": Currency("Rp.", 1),
    "DKK": Currency("øre", 7.5),
    "EUR": Currency("ct", 1),
    "GBP": Currency("p", 1),
    "NOK": Currency("øre", 11),
    "PLN": Currency("gr", 4),
    "SEK": Currency("öre", 11),
    "USD": Currency("¢", 1),
}
