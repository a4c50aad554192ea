"""What is believed of a room and its pump before anything is measured."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np
from scipy.special import expit, logit

from ..units import Floats


class Scale(Enum):
    """The scale on which a parameter is fitted, which also keeps it in its range."""

    ANY = auto()
    POSITIVE = auto()  # its logarithm
    SHARE = auto()  # its log-odds


@dataclass(frozen=True)
class Prior:
    """A normal belief on the parameter's scale. Rooms of one house tend to be alike."""

    usual: float
    scale: Scale
    between_houses: float  # standard deviations
    between_rooms: float

    def free(self, value: Floats) -> Floats:
        """Map a value to the scale on which it is fitted."""
        if self.scale is Scale.ANY:
            return value
        return np.asarray(np.log(value) if self.scale is Scale.POSITIVE else logit(value))

    def value(self, free: Floats) -> Floats:
        """Undo `free`."""
        if self.scale is Scale.ANY:
            return free
        return np.asarray(np.exp(free) if self.scale is Scale.POSITIVE else expit(free))


# A room of some 50 m² in an insulated house, which cools with a time constant of 2.5 days.
BALANCE = {
    "inertia_h": Prior(6.0, Scale.POSITIVE, 0.4, 0.15),
    "quick_store": Prior(3.0, Scale.POSITIVE, 0.6, 0.15),
    "slow_store": Prior(3.0, Scale.POSITIVE, 0.6, 0.15),
    "coupling": Prior(1.5, Scale.POSITIVE, 0.4, 0.1),
    "sensor_lag_h": Prior(0.2, Scale.POSITIVE, 0.4, 0.2),
    "gains_k": Prior(3.0, Scale.ANY, 1.5, 1.5),
    "day_cos_k": Prior(0.0, Scale.ANY, 1.0, 0.4),
    "day_sin_k": Prior(0.0, Scale.ANY, 1.0, 0.4),
    "half_day_cos_k": Prior(0.0, Scale.ANY, 0.8, 0.3),
    "half_day_sin_k": Prior(0.0, Scale.ANY, 0.8, 0.3),
    "wall_share": Prior(0.3, Scale.SHARE, 0.7, 0.2),
    "sun_k": Prior(4.0, Scale.POSITIVE, 0.7, 0.7),
    "beam_k": Prior(4.0, Scale.POSITIVE, 0.7, 0.7),
    "stored_sun_k": Prior(8.0, Scale.POSITIVE, 0.7, 0.7),
}

# A wall unit that was sized for the coldest day, with a COP near 3.
PUMPS = {
    "capacity_k": Prior(55.0, Scale.POSITIVE, 0.15, 0.2),
    "cold_loss": Prior(0.015, Scale.ANY, 0.005, 0.002),
    "gain": Prior(0.2, Scale.POSITIVE, 0.5, 0.2),
    "offset_k": Prior(1.0, Scale.ANY, 1.5, 2.0),
    "reset_share": Prior(0.4, Scale.SHARE, 1.5, 0.5),
    "reset_h": Prior(1.0, Scale.POSITIVE, 0.5, 0.2),
    "airflow_loss": Prior(0.45, Scale.SHARE, 0.5, 0.15),
    "kw_per_k": Prior(0.02, Scale.POSITIVE, 0.7, 0.4),
    "load_lift_k": Prior(20.0, Scale.POSITIVE, 0.12, 0.05),
    "idle_kw": Prior(0.015, Scale.POSITIVE, 0.4, 0.1),
    "fan_kw": Prior(0.035, Scale.POSITIVE, 0.4, 0.1),
}

# The steady Kalman gains for a five-minute step and a sensor good to 0.05 K.
GAINS = {
    "reading_gain": Prior(0.45, Scale.SHARE, 0.7, 0.3),
    "air_gain": Prior(0.6, Scale.SHARE, 0.7, 0.3),
    "passing_gain": Prior(0.5, Scale.SHARE, 0.7, 0.3),
    "lasting_gain": Prior(0.04, Scale.SHARE, 0.5, 0.2),
}

PRIORS = BALANCE | PUMPS | GAINS

# Heat is counted against the heat loss, so better insulation raises all of these together.
_AGAINST_LOSS = ("inertia_h", "quick_store", "slow_store", "coupling", "capacity_k", "stored_sun_k")
_LOSS_BETWEEN_HOUSES = 0.25


def precision(rooms: int) -> Floats:
    """Return the inverse covariance of all parameters on their scales, ordered by name and room."""
    common = np.diag([prior.between_houses**2 for prior in PRIORS.values()])
    own = np.diag([prior.between_rooms**2 for prior in PRIORS.values()])
    insulation = np.array([(name in _AGAINST_LOSS) - (name == "kw_per_k") for name in PRIORS])
    common = common + _LOSS_BETWEEN_HOUSES**2 * np.outer(insulation, insulation)
    # The rooms' mean and their differences from it are independent, so each is inverted alone.
    mean = np.full((rooms, rooms), 1 / rooms)
    of_mean = np.kron(np.linalg.inv(own + rooms * common), mean)
    return np.asarray(of_mean + np.kron(np.linalg.inv(own), np.eye(rooms) - mean), float)
