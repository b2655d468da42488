"""Names for the array types that signatures use."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Side = Literal["row", "column"]
SIDES: tuple[Side, Side] = "row", "column"
