"""The loops of `ShrunkenRegression` that run every round.

Symmetric matrices keep their lower triangle only. Cells are the last axis of the posterior, so that the
loop over them runs on vectors. Its covariances are in units of the noise's variance.
"""

import numpy as np

from ..._base.jit import inlined, kernel
from ..._base.types import Floats, Ints

# A cell's moments are large, so it adds this many rounds to them in one pass.
QUEUE = 8


@kernel
def predict(
    sizes: Ints,
    whitening: Floats,
    coefficients: Floats,
    covariances: Floats,
    recipes: Ints,
    axes: Floats,
    scratch: Floats,
    columns: Floats,
    found: Floats,
) -> None:
    """Each cell's posterior mean φ·β and variance φᵀPφ, (2, batch, cells)."""
    batch, cells = found.shape[1:]
    features, terms = scratch[0], scratch[1]
    for b in range(batch):
        means, variances = found[0, b], found[1, b]
        _expand(recipes, axes[b], columns[b], sizes[b], terms)
        _whiten(whitening[b], terms, sizes[b], features)
        for cell in range(cells):
            means[cell] = variances[cell] = 0.0
        for p in range(sizes[b]):
            feature = features[p]
            for cell in range(cells):
                means[cell] += feature * coefficients[b, p, cell]
                variances[cell] += feature * feature * covariances[b, p, p, cell]
            for q in range(p):
                product = 2 * feature * features[q]
                for cell in range(cells):
                    variances[cell] += product * covariances[b, p, q, cell]


@kernel
def absorb(
    sizes: Ints,
    whitening: Floats,
    coefficients: Floats,
    covariances: Floats,
    recipes: Ints,
    axes: Floats,
    scratch: Floats,
    moments: Floats,
    queues: Floats,
    counts: Ints,
    first_rewards: Floats,
    columns: Floats,
    actions: Ints,
    replies: Ints,
    rewards: Floats,
) -> None:
    """Add a round to its cell's moments, and to its posterior by recursive least squares."""
    features, gain = scratch[0], scratch[1]
    for b in range(len(actions)):
        i, j, size = actions[b], replies[b], sizes[b]
        cell, place = i * counts.shape[2] + j, counts[b, i, j] % QUEUE
        counts[b, i, j] += 1
        for p in range(columns.shape[1]):
            if axes[b, 1, p] == 0:
                axes[b, 1, p] = columns[b, p] - axes[b, 0, p]
        terms = queues[b, cell, place]
        _expand(recipes, axes[b], columns[b], len(recipes), terms)
        terms[len(recipes)] = error = rewards[b] - first_rewards[b]
        _whiten(whitening[b], terms, size, features)
        if place == QUEUE - 1:
            _add_moments(moments[b, cell], queues[b, cell])
        variance = 1.0
        for p in range(size):
            total = 0.0
            for q in range(size):
                total += covariances[b, max(p, q), min(p, q), cell] * features[q]
            gain[p] = total
            variance += total * features[p]
            error -= coefficients[b, p, cell] * features[p]
        for p in range(size):
            step = gain[p] / variance
            coefficients[b, p, cell] += step * error
            for q in range(p + 1):
                covariances[b, p, q, cell] -= step * gain[q]


@kernel
def empty_queues(moments: Floats, queues: Floats) -> None:
    for b in range(len(moments)):
        for cell in range(moments.shape[1]):
            _add_moments(moments[b, cell], queues[b, cell])


@kernel
def _add_moments(moments: Floats, queue: Floats) -> None:
    """Add Σ v vᵀ over the queue's rounds, and clear it. Its empty places hold zeros."""
    for p in range(len(moments)):
        a, b, c, d = queue[0, p], queue[1, p], queue[2, p], queue[3, p]
        e, f, g, h = queue[4, p], queue[5, p], queue[6, p], queue[7, p]
        for q in range(p + 1):
            first = a * queue[0, q] + b * queue[1, q] + c * queue[2, q] + d * queue[3, q]
            moments[p, q] += first + (e * queue[4, q] + f * queue[5, q] + g * queue[6, q] + h * queue[7, q])
    for place in range(QUEUE):
        for p in range(len(moments)):
            queue[place, p] = 0.0


@inlined
def _expand(recipes: Ints, axes: Floats, columns: Floats, size: int, terms: Floats) -> None:
    """The first `size` monomials."""
    terms[0] = 1.0
    for p in range(1, min(size, len(columns))):
        terms[p] = (columns[p] - axes[0, p]) / axes[1, p] if axes[1, p] != 0 else 0.0
    for p in range(len(columns), size):
        terms[p] = terms[np.uint64(recipes[p, 0])] * terms[np.uint64(recipes[p, 1])]  # unsigned is quicker


@inlined
def _whiten(whitening: Floats, terms: Floats, size: int, features: Floats) -> None:
    for p in range(size):
        total = 0.0
        for q in range(p + 1):
            total += whitening[p, q] * terms[q]
        features[p] = total
