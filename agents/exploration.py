"""From scores to strategies, and the two ways to keep every action's probability above a floor."""

import math

import numpy as np

from .._base.jit import kernel
from .._base.types import Floats


def softmax(scores: Floats, rate: float = 1.0, epsilon: float = 0.0) -> Floats:
    """In proportion to exp(rate × score), with a share ε of uniform play: (batch, actions) → the same."""
    strategies = np.empty(scores.shape)
    _softmax(scores, rate, epsilon, strategies)
    return strategies


def epsilon_greedy(strategies: Floats, epsilon: float) -> Floats:
    """Explore uniformly with probability ε: (batch, actions) → (batch, actions)."""
    return (1 - epsilon) * strategies + epsilon / strategies.shape[1]


def project_to_floor(strategies: Floats, floor: float) -> Floats:
    """The nearest strategies, in Euclidean distance, whose every entry is at least `floor`."""
    projected = np.empty(strategies.shape)
    _project_to_floor(strategies, floor, projected)
    return projected


@kernel
def _softmax(scores: Floats, rate: float, epsilon: float, strategies: Floats) -> None:
    batch, actions = scores.shape
    least = epsilon / actions
    for b in range(batch):
        top, total = -np.inf, 0.0
        for i in range(actions):
            top = max(top, rate * scores[b, i])
        for i in range(actions):
            strategies[b, i] = math.exp(rate * scores[b, i] - top)
            total += strategies[b, i]
        share = (1 - epsilon) / total
        for i in range(actions):
            strategies[b, i] = share * strategies[b, i] + least


@kernel
def _project_to_floor(strategies: Floats, floor: float, projected: Floats) -> None:
    """The projection is max(x − cut, floor). Each pass raises the cut, until the floored set stays."""
    batch, actions = strategies.shape
    for b in range(batch):
        cut, free = 0.0, actions
        for _ in range(actions):
            above, total = 0, 0.0
            for i in range(actions):
                if strategies[b, i] - cut > floor:
                    above += 1
                    total += strategies[b, i]
            if above == 0 or above == free:
                break
            free, cut = above, (total + (actions - above) * floor - 1) / above
        for i in range(actions):
            projected[b, i] = max(strategies[b, i] - cut, floor)
