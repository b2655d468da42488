"""What is true of a game with contexts, as means over a fixed set of equally likely reference contexts."""

from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .payoffs import best_linear_fit, linear_payoffs
from .solvers.minimax import exact_equilibria
from .solvers.nash_gap import expected_payoffs

MOST_CONTEXTS, FEWEST_CONTEXTS = 2**16, 2**4
MOST_PAYOFFS = 2**23


class MeanEquilibrium(NamedTuple):
    """V*, an equilibrium's strategies and the payoffs, averaged over the contexts."""

    value: float
    row: Floats
    column: Floats
    payoffs: Floats


class LeastFalse(NamedTuple):
    """β† (m, k, d), V†, and the root mean square by which z·β† misses the true mean payoffs."""

    coefficients: Floats
    value: float
    misfit: float


def reference_size(shape: tuple[int, ...]) -> int:
    """A power of two, smaller for large games so that their matrices fit in memory."""
    affordable = MOST_PAYOFFS >> (shape[0] * shape[1] - 1).bit_length()
    return min(max(affordable, FEWEST_CONTEXTS), MOST_CONTEXTS)


def mean_equilibrium(matrices: Floats, sign: float) -> MeanEquilibrium:
    """V* = E V(M(z)), the mean of the paper's Eq. (1) over the contexts' matrices (n, m, k)."""
    x, y = exact_equilibria(matrices, sign)
    return MeanEquilibrium(
        float(expected_payoffs(matrices, x, y).mean()), *(each.mean(axis=0) for each in (x, y, matrices))
    )


def least_false(contexts: Floats, matrices: Floats, sign: float) -> LeastFalse:
    """β†, the best linear fit over all contexts, and V†, the true payoff of its equilibrium strategies."""
    coefficients = best_linear_fit(contexts, matrices)
    fitted = linear_payoffs(coefficients, contexts)
    value = expected_payoffs(matrices, *exact_equilibria(fitted, sign)).mean()
    return LeastFalse(coefficients, float(value), float(np.sqrt(np.mean((fitted - matrices) ** 2))))
