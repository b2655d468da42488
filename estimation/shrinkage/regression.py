"""A Bayesian linear model in each cell, whose prior is fitted to all cells together (empirical Bayes)."""

import numpy as np

from ..._base.types import Floats, Ints
from . import _posterior, _refit
from .basis import Basis, Features, most_terms

REFIT_GROWTH = 1.05  # refit whenever the rounds have grown by this factor
DEGREE_GROWTH = 1.25  # and choose the degree anew, which costs more, at this one


def state_size(features: Features, d: int, cells: int) -> int:
    """About how many numbers a replication keeps."""
    return cells * (2 * (2 + most_terms(features, d - 1, cells)) ** 2 + _posterior.QUEUE * d)


class ShrunkenRegression:
    """Each cell's reward is φ(z)·β, shrunk towards the fit to all rounds, in each of `batch` replications.

    φ is the basis made orthonormal over the contexts seen. Each degree's coefficients have their own prior
    variance. Rewards are measured from the first one, and so are predictions.

    Attributes:
        rounds: how many it has learned from.
        counts: the visits to each cell, (batch, m, k).
        noise_variances: s², (batch,). Zero until the rewards have differed.
    """

    def __init__(self, features: Features, contexts: Floats, m: int, k: int) -> None:
        """`contexts` (batch, d) are any that `features` can be called on."""
        cells = m * k
        self._basis = Basis(features, contexts, cells)
        batch, size, degree = len(contexts), len(self._basis.degrees), int(self._basis.degrees[-1])
        self._grows = isinstance(features, str) and degree > 1
        self.rounds, self._next_refit, self._next_choice = 0, 2.0, 2.0
        self.counts = np.zeros((batch, m, k), np.int64)
        self.noise_variances, self._first_rewards = np.zeros(batch), np.zeros(batch)
        self._prior_variances = np.zeros((batch, degree + 1))
        self._moments = np.zeros((batch, cells, len(self._basis.pairs)))
        self._queues = (
            np.zeros((batch, cells, _posterior.QUEUE, self._basis.axes.shape[2])),
            np.zeros((batch, cells), np.int64),  # how many rounds each holds
        )
        self._factors = np.zeros((size + 1, _posterior.QUEUE))
        self._sizes = np.full(batch, 1 if self._grows else size, np.int64)  # the terms in use
        self._state = (
            self._sizes,
            np.zeros((batch, size, size)),  # the whitening, from terms to φ
            np.zeros((batch, size, cells)),  # β
            np.zeros((batch, size, size, cells)),  # its covariance ÷ s²
        )
        self._matrices, self._vectors = np.zeros((4, size + 1, size + 1)), np.zeros((4, size))
        self._sums = np.zeros((2, degree + 1))
        self._for_predict = (*self._state, self._basis.recipes, self._basis.axes, self._vectors)
        self._for_absorb = (*self._for_predict, *self._queues, self.counts, self._first_rewards)

    def predict(self, contexts: Floats, found: Floats) -> None:
        """Fill in each cell's posterior mean, and its variance ÷ s²: (batch, d) → (2, batch, cells)."""
        _posterior.predict(*self._for_predict, self._basis.columns(contexts), found)

    def update(self, contexts: Floats, actions: Ints, replies: Ints, rewards: Floats) -> None:
        """Take in a round of every replication: (batch, d), and then (batch,) each."""
        columns = self._basis.columns(contexts)
        if self.rounds == 0:
            self._first_rewards[:], self._basis.axes[:, 0] = rewards, columns
        if _posterior.absorb(*self._for_absorb, columns, actions, replies, rewards):
            self._empty_queues(_posterior.QUEUE)
        self.rounds += 1
        if self.rounds >= self._next_refit:
            self._refit()

    def _empty_queues(self, fewest: int) -> None:
        recipes, pairs = self._basis.recipes, self._basis.pairs
        _posterior.empty_queues(self._moments, *self._queues, recipes, pairs, self._factors, fewest)

    def _refit(self) -> None:
        self._empty_queues(1)
        data = self._moments, self._basis.entries, self._basis.degrees, self.rounds
        if self._grows and self.rounds >= self._next_choice:
            self._next_choice = DEGREE_GROWTH * self.rounds
            counts = self.counts.reshape(len(self.counts), -1)
            _refit.choose_sizes(*data, counts, self._sizes, self._matrices, self._sums)
        self._next_refit = REFIT_GROWTH * self.rounds
        variances = self.noise_variances, self._prior_variances
        scratch = self._matrices, self._vectors, np.empty(len(self._basis.pairs)), self._sums
        _refit.refit(*self._state, *data, *variances, *scratch)
