"""Distributions for one context column. Anything with a `ppf` serves, scipy.stats' included."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError
from .._base.types import Floats
from .._base.validation import finite_array, number, positive


@dataclass(frozen=True)
class Uniform:
    """A context column that is uniform from `low` to `high`.

    >>> games.Uniform(0, 5).ppf(np.array([0.2, 0.5]))
    array([1. , 2.5])
    """

    low: float = 0.0
    high: float = 1.0

    def __post_init__(self) -> None:
        number("high", self.high, low=number("low", self.low))

    def ppf(self, quantiles: Floats) -> Floats:
        """The values at these quantiles, (n,) → (n,)."""
        return self.low + (self.high - self.low) * quantiles


@dataclass(frozen=True)
class Normal:
    """A normal context column with standard deviation `spread`, truncated to [`low`, `high`].

    >>> games.Normal(0, 1, low=0).ppf(np.array([0.5])).round(3)
    array([0.674])
    """

    mean: float = 0.0
    spread: float = 1.0
    low: float = -math.inf
    high: float = math.inf

    def __post_init__(self) -> None:
        number("mean", self.mean)
        positive("spread", self.spread)
        below, above = self._limits()
        if not above - below > 1e-9:
            raise InputError(f"{self} has next to no probability between low and high.")

    def _limits(self) -> list[float]:
        scale = self.spread * math.sqrt(2)
        return [math.erfc((self.mean - limit) / scale) / 2 for limit in (self.low, self.high)]

    def ppf(self, quantiles: Floats) -> Floats:
        """The values at these quantiles, (n,) → (n,)."""
        from scipy.special import ndtri

        below, above = self._limits()
        return self.mean + self.spread * ndtri(below + (above - below) * quantiles)


class Discrete:
    """A context column that takes `values` (n,) in proportion to `weights` (n,), or equally often.

    >>> games.Discrete([1, 2], weights=[3, 1]).ppf(np.array([0.7, 0.8]))
    array([1., 2.])
    """

    def __init__(self, values: ArrayLike, weights: ArrayLike | None = None) -> None:
        self.values = finite_array("values", values).ravel()
        self.weights = np.ones_like(self.values) if weights is None else finite_array("weights", weights)
        if self.weights.shape != self.values.shape or self.weights.min() < 0 or not self.weights.any():
            raise InputError("weights must hold one number for each value, none negative and not all zero.")
        self._thresholds = np.cumsum(self.weights)[:-1] / self.weights.sum()

    def ppf(self, quantiles: Floats) -> Floats:
        """The values at these quantiles, (n,) → (n,)."""
        return self.values[np.searchsorted(self._thresholds, quantiles, side="right")]

    def __repr__(self) -> str:
        return f"Discrete({self.values.tolist()}, {self.weights.tolist()})"
