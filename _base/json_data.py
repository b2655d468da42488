"""Results as strict JSON data."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np


def to_json(data: Any) -> Any:
    """`data` in JSON's own types. What is not a finite number becomes None."""
    if isinstance(data, np.ndarray) and data.dtype.kind in "fiub" and np.isfinite(data).all():
        return data.tolist()
    if isinstance(data, np.ndarray | np.generic):
        data = data.tolist()
    if isinstance(data, Mapping):
        return {str(key): to_json(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [to_json(value) for value in data]
    return None if isinstance(data, float) and not math.isfinite(data) else data
