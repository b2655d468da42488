"""OnGameLearn with nothing to tune: the regularised equilibrium of an optimistic view of the game."""

import functools
import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..._base.jit import kernel
from ..._base.pickling import Portable
from ..._base.types import Floats, Ints
from ...estimation.shrinkage.basis import Features, checked_features, most_terms
from ...estimation.shrinkage.regression import ShrunkenRegression
from ...games.solvers.regularized import RegularizedSolver
from ..base import Seat
from ..batch import BatchAgent, BatchFeedback, Probe
from ..exploration import project_to_floor

OPTIMISM = 0.4  # a cell's bonus, in its standard errors, before allowing for neglect
SMOOTHING = 1.1  # η, in standard errors of an action's reward
EPSILON = 0.25  # every action keeps ε/√t of its uniform share, for the value's interval


class Outlook(NamedTuple):
    """How the agent sees one round, in each replication.

    Attributes:
        rewards: its estimated mean rewards, up to a constant, (batch, m, k).
        optimistic: the same with the bonuses added, (batch, m, k).
        targets: their regularised equilibrium, (batch, m).
        strategies: the targets raised to the floor, (batch, m).
    """

    rewards: Floats
    optimistic: Floats
    targets: Floats
    strategies: Floats


class SelfTuning(Portable, BatchAgent):
    """OnGameLearn with nothing to tune: it sets its regularisation and exploration from the data.

    Args:
        features: what each cell's payoff is linear in. A degree gives polynomials of the context, "auto"
            raises the degree as the data ask for it, and a function maps a context (d,) to any values.
    """

    def __init__(self, features: Features = "auto") -> None:
        self._features: Features = checked_features(features)
        self._slow = callable(features)

    def reset_batch(self, seat: Seat, rngs: Sequence[np.random.Generator]) -> None:
        self._shape = len(rngs), seat.actions, seat.opponent_actions
        self._solver = RegularizedSolver(*self._shape)
        self._model: ShrunkenRegression | None = None

    def policy_batch(self, contexts: Floats) -> tuple[Floats, Floats]:
        outlook = self.outlook(contexts)
        return outlook.strategies, outlook.targets

    def update_batch(self, feedback: BatchFeedback) -> None:
        cells = feedback.actions * self._shape[2] + feedback.opponent_actions
        self._model_for(feedback.contexts).update(feedback.contexts, cells, feedback.rewards)

    def target_policy(self, context: Floats) -> Floats:
        """The strategy that it aims at in this context, before the floor: (d,) → (m,)."""
        return self.onlooker()(self._batch_of_one(context)).targets[0]

    def outlook(self, contexts: Floats, solver: RegularizedSolver | None = None) -> Outlook:
        model, (batch, m, k) = self._model_for(contexts), self._shape
        rewards, variances = model.predict(contexts)
        optimistic, eta = rewards.copy(), np.empty(batch)
        # An action's reward averages about min(m, k) cells, and so has less error than one of them.
        smoothing = SMOOTHING / math.sqrt(min(m, k))
        _add_optimism(optimistic, variances, model.counts, model.noise_variances, smoothing, eta)
        optimistic = optimistic.reshape(self._shape)
        targets, _ = (solver or self._solver)(optimistic, eta)
        strategies = project_to_floor(targets, EPSILON / math.sqrt(model.rounds + 1) / m)
        return Outlook(rewards.reshape(self._shape), optimistic, targets, strategies)

    def onlooker(self) -> Callable[[Floats], Outlook]:
        """`outlook` with a solver of its own, so that asking leaves play as it is."""
        return functools.partial(self.outlook, solver=RegularizedSolver(*self._shape))

    def _probe(self) -> Probe:
        outlook = self.onlooker()
        return lambda contexts: outlook(contexts).strategies

    def _model_for(self, contexts: Floats) -> ShrunkenRegression:
        """Made on first use, when there is a real context to try a user's function on."""
        if self._model is None:
            self._model = ShrunkenRegression(self._features, contexts, self._shape[1] * self._shape[2])
        return self._model

    def _state_size(self, cells: int, d: int) -> int:
        return 2 * cells * (1 + most_terms(self._features, d - 1, cells)) ** 2


@kernel
def _add_optimism(
    rewards: Floats,
    variances: Floats,
    counts: Ints,
    noise_variances: Floats,
    smoothing: float,
    eta: Floats,
) -> None:
    """Add σ √ln(1 + σ²/u²) to each cell and set η, where u is the mean σ of the cells as they were played.

    σ²/u² grows while a cell is neglected, so no bad luck keeps it from being tried again.
    """
    batch, cells = rewards.shape
    for b in range(batch):
        noise_std = math.sqrt(noise_variances[b])
        if noise_std == 0:
            eta[b] = math.inf  # which makes the equilibrium uniform
            continue
        total, rounds = 0.0, 0
        for cell in range(cells):
            variances[b, cell] = max(variances[b, cell], 0.0)
            total += counts[b, cell] * math.sqrt(variances[b, cell])
            rounds += counts[b, cell]
        typical = total / rounds
        eta[b] = smoothing * noise_std * typical
        for cell in range(cells):
            variance = variances[b, cell]
            rewards[b, cell] += (
                OPTIMISM * noise_std * math.sqrt(variance * math.log(1 + variance / typical**2))
            )
