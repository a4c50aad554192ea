"""A fresh Home Assistant configuration, with no onboarding and no password."""

import json
from pathlib import Path
import shutil
from typing import Any

from homeassistant.components.brands.const import ALLOWED_IMAGES, PLACEHOLDER
from homeassistant.components.http import config as http_config
from homeassistant.util import dt as dt_util
from homeassistant.util import yaml
from PIL import Image

from .const import DOMAIN
from .ports import LOOPBACK
from .simulator.market import CURRENCY
from .simulator.place import LONGITUDE, ZONE
from .simulator.world import World

HERE = Path(__file__).resolve().parent
BLUEPRINTS = HERE.parent / "blueprints"

# Where Home Assistant's editors save. What is saved loads only if the configuration includes it.
_EDITED_FILES = {"automation": "automations.yaml", "script": "scripts.yaml", "scene": "scenes.yaml"}


def core_config(world: World) -> dict[str, Any]:
    """Return the `homeassistant:` section for a house."""
    return {
        "name": "Demo house",
        "latitude": world.latitude,
        "longitude": LONGITUDE,
        "elevation": 0,
        "unit_system": "metric",
        "time_zone": ZONE.key,
        "currency": CURRENCY,
        "country": "NO",
        "language": "en",
    }


def link_integrations(folder: Path, heat_horizon: Path | None) -> None:
    """Add the house's integration, and Heat Horizon unless Python's environment has it."""
    components = folder / "custom_components"
    components.mkdir()
    (components / DOMAIN).symlink_to(HERE / "integration")
    if heat_horizon:
        (components / "heat_horizon").symlink_to(heat_horizon)


def write_server(folder: Path, port: int) -> None:
    """Serve on loopback only. Home Assistant treats a port set in YAML as a five-minute trial."""
    stable = http_config.HTTP_STORAGE_SCHEMA({"server_host": LOOPBACK, "server_port": port})
    stable |= {"created_at": dt_util.utcnow().isoformat(), "error": None, "error_message": None}
    data = {"stable": stable, "pending": None, "yaml_migration_done": True}
    _store(
        folder,
        "http",
        data,
        version=http_config.STORAGE_VERSION,
        minor_version=http_config.STORAGE_MINOR_VERSION,
    )


def write_user_interface(folder: Path, world: World, *, set_up: bool) -> None:
    """Add the frontend, its dashboard and editors, and an owner whom loopback logs in as."""
    login = {"type": "trusted_networks", "trusted_networks": [LOOPBACK], "allow_bypass_login": True}
    config = {"homeassistant": core_config(world) | {"auth_providers": [login]}}
    config |= {name: {} for name in ("frontend", "recorder", "history", "logbook")}
    includes = "".join(f"{domain}: !include {name}\n" for domain, name in _EDITED_FILES.items())
    (folder / "configuration.yaml").write_text(yaml.dump(config) + includes)
    for name in _EDITED_FILES.values():
        (folder / name).touch()
    # A copy, since a blueprint can be deleted from the user interface.
    shutil.copytree(BLUEPRINTS, folder / "blueprints")

    owner = {
        "id": "demo",
        "name": "Demo",
        "group_ids": ["system-admin"],
        "is_owner": True,
        "is_active": True,
        "system_generated": False,
    }
    groups = [{"id": "system-admin", "name": "Administrators"}]
    _store(
        folder,
        "auth",
        {"users": [owner], "groups": groups, "credentials": [], "refresh_tokens": []},
    )
    _store(folder, "onboarding", {"done": ["user", "core_config", "analytics", "integration"]}, 4)
    dashboard = yaml.load_yaml_dict(HERE / "dashboard.yaml")
    if not set_up:
        dashboard["views"].insert(0, yaml.load_yaml(HERE / "first_steps.yaml"))
    _store(folder, "lovelace", {"config": dashboard})

    # Logos come from the internet. Without a stand-in, each would be an error in the browser.
    logos = folder / ".cache" / "brands" / "integrations" / PLACEHOLDER
    logos.mkdir(parents=True)
    for name in ALLOWED_IMAGES:
        Image.new("RGBA", (1, 1)).save(logos / name)


def _store(folder: Path, key: str, data: Any, version: int = 1, minor_version: int = 1) -> None:
    (folder / ".storage").mkdir(exist_ok=True)
    stored = {"version": version, "minor_version": minor_version, "key": key, "data": data}
    (folder / ".storage" / key).write_text(json.dumps(stored))
