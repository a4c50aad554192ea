"""Array types and lengths of time that the whole engine shares."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

STEP_S = 300
HOUR_S = 3600
DAY_S = 86400
