"""Serves the card's modules and has every dashboard load them."""

from hashlib import sha256
from pathlib import Path

from homeassistant.components.frontend import DOMAIN as FRONTEND_DOMAIN
from homeassistant.components.frontend import add_extra_js_url
from homeassistant.components.http.server import StaticPathConfig
from homeassistant.core import HomeAssistant

from ..const import DOMAIN

CARD_DIRECTORY = Path(__file__).parent / "card"
ENTRY_MODULE = "heat-horizon-card.js"


async def async_register_card(hass: HomeAssistant) -> None:
    """Make the card available with no dashboard resource. Does nothing without a frontend."""
    if FRONTEND_DOMAIN not in hass.config.components:
        return
    # In the path, because a query would not bust the cache of the modules that the entry imports.
    url = f"/{DOMAIN}/{await hass.async_add_executor_job(fingerprint, CARD_DIRECTORY)}"
    await hass.http.async_register_static_paths([StaticPathConfig(url, str(CARD_DIRECTORY))])
    add_extra_js_url(hass, f"{url}/{ENTRY_MODULE}")


def fingerprint(directory: Path) -> str:
    """Return a short name that changes when any module does."""
    digest = sha256()
    for module in sorted(directory.rglob("*.js")):
        digest.update(module.read_bytes())
    return digest.hexdigest()[:12]
