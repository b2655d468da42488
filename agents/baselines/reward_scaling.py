"""The baselines expect rewards between 0 and 1."""

import numpy as np

from ..._base.errors import InputError
from ..._base.jit import kernel
from ..._base.types import Floats
from ..base import Seat


class UnitRewards:
    """Maps the seat's reward range onto [0, 1], and clips what falls outside it."""

    def __init__(self, seat: Seat) -> None:
        if seat.reward_range is None:
            raise InputError("This agent rescales its rewards, so its Seat needs a reward_range.")
        self._low, high = map(float, seat.reward_range)
        self._width = (high - self._low) or 1.0

    def __call__(self, rewards: Floats) -> Floats:
        scaled = np.empty(len(rewards))
        _scale(rewards, self._low, self._width, scaled)
        return scaled


@kernel
def _scale(rewards: Floats, low: float, width: float, scaled: Floats) -> None:
    for b in range(len(rewards)):
        scaled[b] = min(max((rewards[b] - low) / width, 0.0), 1.0)
