"""Logs a source's outage once when it begins, and once when it ends."""

from collections.abc import Iterable
import logging

from homeassistant.const import STATE_UNAVAILABLE
from homeassistant.core import HomeAssistant

_LOGGER = logging.getLogger(__name__)


class Outage:
    """One source, which is told of every attempt and logs only a change of fortune."""

    def __init__(self, source: str, level: int = logging.WARNING) -> None:
        self.is_ongoing = False
        self._source, self._level = source, level

    def note_failure(self, cause: object) -> None:
        """Begin the outage, unless it has begun."""
        if not self.is_ongoing:
            _LOGGER.log(self._level, "Cannot read %s: %s", self._source, cause)
        self.is_ongoing = True

    def note_success(self) -> None:
        """End the outage, if there is one."""
        if self.is_ongoing:
            _LOGGER.info("Can read %s again", self._source)
        self.is_ongoing = False


class EntityOutages:
    """The entities of the set-up. Their own integrations know the cause, so this only informs."""

    def __init__(self, hass: HomeAssistant, entity_ids: Iterable[str]) -> None:
        self._hass = hass
        self._outages = {entity_id: Outage(entity_id, logging.INFO) for entity_id in entity_ids}

    def look(self) -> None:
        """Note which are there now."""
        for entity_id, outage in self._outages.items():
            if (state := self._hass.states.get(entity_id)) is None:
                outage.note_failure("it does not exist")
            elif state.state == STATE_UNAVAILABLE:
                outage.note_failure("it is unavailable")
            else:
                outage.note_success()
