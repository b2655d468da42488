"""What all intervals share: their level, Student's t, and the mean of independent replications."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from .._base.types import Floats, Ints

LEVEL = 0.95


class Interval(NamedTuple):
    """An estimate with its 95% interval. What can't be known is NaN."""

    estimate: float
    low: float
    high: float


@dataclass(frozen=True)
class Variance:
    """A sum of independent estimated variances, with Welch and Satterthwaite's degrees of freedom."""

    total: float = 0.0
    dof: float = np.inf

    @classmethod
    def of(cls, parts: Any, dof: Any) -> "Variance":
        total = float(np.sum(parts))
        inverse = np.sum((np.asarray(parts) / (total or 1.0)) ** 2 / np.maximum(dof, 1))
        return cls(total, float(1 / inverse) if inverse else np.inf)

    def __add__(self, other: "Variance") -> "Variance":
        return Variance.of([self.total, other.total], [self.dof, other.dof])

    def times(self, factor: float) -> "Variance":
        return Variance(factor * self.total, self.dof)


def t_quantile(dof: Floats | Ints | float, level: float = LEVEL) -> Floats:
    """The multiple of a standard error that an interval reaches on each side; NaN without freedom."""
    from scipy.special import stdtrit

    if isinstance(dof, float):
        return stdtrit(dof if dof > 0 else np.nan, (1 + level) / 2)
    distinct, places = np.unique(dof, return_inverse=True)  # the quantile is slow, and counts repeat
    quantiles = stdtrit(np.where(distinct > 0, distinct, np.nan), (1 + level) / 2)
    return quantiles[places].reshape(np.shape(dof))


def mean_and_se(values: Floats) -> dict[str, Any]:
    """Over the first axis. One replication has no standard error."""
    count = len(values)
    std = values.std(axis=0, ddof=1) if count > 1 else np.full(values.shape[1:], np.nan)
    return {"mean": values.mean(axis=0), "se": std / np.sqrt(count)}


def t_interval(mean: Any, se: Any, count: int) -> dict[str, Any]:
    """Student's 95% interval for a mean of `count` replications."""
    margin = t_quantile(count - 1) * se
    return {"low": mean - margin, "high": mean + margin}


def mean_with_interval(values: Floats) -> dict[str, Any]:
    """mean, se, low and high, over the first axis."""
    found = mean_and_se(values)
    return found | t_interval(found["mean"], found["se"], len(values))
