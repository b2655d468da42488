"""Payoffs that are outcomes, such as win, draw and loss, whose means are rates.

A run of wins shows no noise, but does not prove that there is none. So a rate's variance is
(Σ e² + ¼) / N², as if a coin had been tossed once more, and its interval is Wilson's.
"""

from typing import Any

import numpy as np

from .._base.types import Floats

UNSEEN_SQUARES = 0.25  # of the squared range, for each coefficient of a cell
USUAL_RANGES = (0.0, 1.0), (-1.0, 1.0)
FEWEST_TO_TELL = 30  # encounters, before two or three other values are taken to be all that can occur


def are_outcomes(payoffs: Floats, low: float, high: float, axis: int | None = None) -> Any:
    """Whether every payoff is a loss, a draw or a win on this scale."""
    return ((payoffs == low) | (payoffs == high) | (payoffs == (low + high) / 2)).all(axis) & (low < high)


def outcome_range(payoffs: Floats, encounters: float) -> tuple[float, float] | None:
    """What a loss and a win pay, if these payoffs are outcomes."""
    seen = [(float(payoffs.min()), float(payoffs.max()))] * bool(encounters >= FEWEST_TO_TELL)
    return next((ends for ends in [*USUAL_RANGES, *seen] if are_outcomes(payoffs, *ends)), None)


def wilson_limit(rate: Any, variance: Any, quantile: Any) -> Any:
    """Wilson's limit, `quantile` standard errors above a rate, or below it if that is negative.

    It is for the N at which a plain rate p would have this variance: p(1 − p)/N + ¼/N².
    """
    spread = rate * (1 - rate)
    inverse = 2 * variance / np.maximum(spread + np.sqrt(spread**2 + 4 * UNSEEN_SQUARES * variance), 1e-300)
    pull = quantile**2 * inverse
    return (rate + pull / 2 + quantile * np.sqrt((spread + pull / 4) * inverse)) / (1 + pull)
