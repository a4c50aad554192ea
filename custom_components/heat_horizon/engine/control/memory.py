"""What one step hands on to the next. It is stored, so a restart carries on where it was."""

from __future__ import annotations

from dataclasses import dataclass, field

from ..decision import Plan, Reason
from ..situation import Setting
from .observer import Estimate
from .peak import Stakes


@dataclass(frozen=True)
class Doubt:
    """A pump that the room and the meter contradict."""

    since: int
    resends: int = 0
    resent_at: int = 0
    seen_at: int = 0  # when it was last contradicted


@dataclass(frozen=True)
class RoomMemory:
    """One room's commands, and the trust in its pump."""

    wish: Setting | None = None  # the last that was decided while in control
    commands: tuple[int, ...] = ()  # when, over the last day
    backlog: float = 0.0  # of commands beyond the budget, just after the last
    switched_at: int = 0  # on or off
    sensor_bad_since: int | None = None
    doubt: Doubt | None = None
    distrusted: tuple[tuple[int, int], ...] = ()  # from and to; not learned from
    droop_k: float = 0.0  # added to the target when the pump's own thermostat has to take over


@dataclass(frozen=True)
class Planned:
    """The last good plan, and what it was made from."""

    plan: Plan
    rooms: tuple[str, ...]
    settings: tuple[Setting | None, ...]
    reasons: tuple[Reason, ...]
    room_inputs: tuple[int, ...]  # checksums
    house_inputs: int


@dataclass(frozen=True)
class Memory:
    """`Memory()` is a first start."""

    rooms: dict[str, RoomMemory] = field(default_factory=dict)
    fitted_at: int | None = None  # of the models that the estimate follows
    estimate: Estimate | None = None
    stakes: Stakes | None = None
    planned: Planned | None = None

    def room(self, key: str) -> RoomMemory:
        """Return what is remembered of a room, which for a new one is nothing."""
        return self.rooms.get(key, RoomMemory())
