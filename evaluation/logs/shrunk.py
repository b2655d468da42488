"""The answer for a sparse log: the equilibrium of its shrunken payoffs."""

from typing import Any

import numpy as np

from ..._base.types import Bools
from ...estimation.equilibrium_intervals import SUPPORT_TOLERANCE
from ...estimation.strengths import shrink
from ...games.solvers.minimax import exact_equilibria
from .log import Log

MOST_RESAMPLES, FEWEST_RESAMPLES, MOST_PAYOFFS = 200, 40, 2**20
CYCLE_LEVEL = 0.01
FEW_ENCOUNTERS, FEWEST_ACTIONS = 20, 4


def is_sparse(log: Log) -> bool:
    """Whether most pairs met only a few times, among enough actions for strengths to pool anything."""
    counts = log.fit.model.fit.counts
    counts = counts if log.even is None else counts[~np.eye(len(counts), dtype=np.bool_)]
    return bool(
        min(log.rules.shape) > 1
        and max(log.rules.shape) >= FEWEST_ACTIONS
        and np.median(counts) < FEW_ENCOUNTERS
        and (log.fit.model.shows_noise or log.fit.model.unknown.any())
    )


def shrunk_summary(log: Log) -> dict[str, Any] | None:
    m, k = log.rules.shape
    found = shrink(log.sample, log.rules, min(max(MOST_PAYOFFS // (m * k), FEWEST_RESAMPLES), MOST_RESAMPLES))
    if found is None:
        return None
    x, y = exact_equilibria(np.concatenate([found.payoffs[None], found.resamples]), log.rules.sign)
    y = y if log.even is None else x
    return {
        "value": x[0] @ found.payoffs @ y[0] if log.even is None else log.even,
        **log.by_name(x[0], y[0]),
        "payoffs": log.by_name(found.payoffs @ y[0], x[0] @ found.payoffs),
        "in_equilibrium": log.by_name(*((each[1:] > SUPPORT_TOLERANCE).mean(axis=0) for each in (x, y))),
        "strengths": log.by_name(*found.strengths),
        "imagined_encounters": found.imagined,
        "cycles": None if np.isnan(found.p_value) else found.p_value < CYCLE_LEVEL,
        "cycles_p_value": found.p_value,
        "sparse": is_sparse(log),
    }


def shrunk_strategies(log: Log, within: Bools) -> dict[str, dict[str, float]] | None:
    """The shrunken equilibrium of these rows alone."""
    if (found := shrink(log.sample.take(np.flatnonzero(within)), log.rules)) is None:
        return None
    (x,), (y,) = exact_equilibria(found.payoffs[None], log.rules.sign)
    return log.by_name(x, y if log.even is None else x)
