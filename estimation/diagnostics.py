"""Checks, from the data alone, of what the value's interval assumes."""

import numpy as np

from .._base.types import Floats, Ints
from ..games.solvers.minimax import exact_equilibria
from .fit_snapshot import CellEstimates
from .least_squares import ols
from .sample import Sample
from .standardizing import column_stds

MISFIT_LEVEL = 0.001
ROUNDS_PER_TERM = 10
MOST_COLUMNS_CROSSED = 5


def has_unexplored_cells(fit: CellEstimates, contexts: Floats, sign: float) -> bool:
    """Whether the value rests on thin cells: those played too rarely to estimate their payoff and noise.

    A good learner leaves some cells of a bad action thin, so these count only if the estimated equilibrium
    plays them, or if they are all that is known of an action.
    """
    thin = (fit.dof <= 0) | (fit.ranks < fit.ranks.max())
    if not thin.any():
        return False
    x, y = exact_equilibria(fit.payoffs_at(contexts), sign)
    return bool(thin[x.T @ y > 0].any() or thin.all(axis=0).any() or thin.all(axis=1).any())


def is_misfit(sample: Sample) -> bool:
    """Whether the payoffs curve in the context, by a score test that allows for unequal noise."""
    from scipy.special import chdtrc

    d = sample.contexts.shape[1]
    if d == 1:
        return False
    standard = ((sample.contexts - sample.contexts.mean(axis=0)) / column_stds(sample.contexts)).T[1:]
    first, second = np.triu_indices(d - 1) if d - 1 <= MOST_COLUMNS_CROSSED else np.diag_indices(d - 1)
    # A row for each term, as sums along rows are much the quicker.
    terms = np.vstack(
        [np.ones(len(sample.cells)), standard, standard[first] * standard[second], sample.payoffs]
    )
    statistic, dof = 0.0, 0
    for cell in np.flatnonzero(np.bincount(sample.cells) >= ROUNDS_PER_TERM * (d + len(first))):
        own = sample.cells == cell
        of_cell, clusters = (
            terms.compress(own, axis=1),
            None if sample.clusters is None else sample.clusters[own],
        )
        more, rank = _score_statistic(of_cell[:d], of_cell[d:], sample.counts[own], clusters)
        statistic, dof = statistic + more, dof + rank
    return dof > 0 and bool(chdtrc(dof, statistic) < MISFIT_LEVEL)


def _score_statistic(
    linear: Floats, extras: Floats, counts: Floats, clusters: Ints | None
) -> tuple[float, int]:
    """One cell's χ² statistic and degrees of freedom. `extras` holds the curved terms, then the payoffs."""
    left = extras - ols(linear @ (weighted := linear * counts).T, extras @ weighted.T) @ linear
    varies = (left**2).sum(axis=1) > 1e-18 * (extras**2).sum(axis=1)  # otherwise only rounding is left
    if not varies[-1] or not varies[:-1].any():
        return 0.0, 0
    scores = left[:-1][varies[:-1]] * left[-1]
    if clusters is not None:
        scores, counts = (
            np.array([np.bincount(clusters, counts * each) for each in scores]),
            np.ones(clusters.max() + 1),
        )
    total = scores @ counts
    solution, _, rank, _ = np.linalg.lstsq((scores * counts) @ scores.T, total, rcond=1e-10)
    return float(total @ solution), int(rank)
