"""The evaluator that sees only what the players saw: its own fit, the DR value and the intervals."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..._base.summation import accumulate
from ..._base.types import Bools, Floats
from ...envs.rollout import Chunk, flat
from ...estimation.diagnostics import has_unexplored_cells, is_misfit
from ...estimation.doubly_robust import dr_scores
from ...estimation.least_squares import CellRegression
from ...estimation.model import Model
from ...estimation.rates import are_outcomes
from ...estimation.reservoir import Reservoir
from ...estimation.value_interval import value_interval
from .plan import Plan

LEAST_EXPLORATION = 1e-7


class Inference(NamedTuple):
    """Of each replication; see `Measurements`."""

    dr_value: Floats
    value_interval: Floats
    unexplored: Bools
    misfit: Bools
    coefficients: Floats
    standard_errors: Floats
    margins: Floats


class OnlineInference:
    """Follows a batch of replications, whoever plays them."""

    def __init__(self, plan: Plan, batch: int) -> None:
        (m, k), d = plan.game.shape, plan.game.context_size
        self._plan, self._fitted_rounds = plan, set(plan.fitted_rounds.tolist())
        self._model = CellRegression(batch, m, k, d, sandwich=plan.weighted)
        self._stated_range = plan.game.payoff_range
        self._reservoir = Reservoir(batch, m * k, d)
        self._score_sums, self._stopped_exploring = np.zeros(batch), np.zeros(batch, np.bool_)
        self._lowest, self._highest = np.full(batch, np.inf), np.full(batch, -np.inf)
        self._outcomes = np.ones(batch, np.bool_)
        self._snapshots: list[tuple[Floats, Floats, Floats]] = []

    def observe(self, chunk: Chunk) -> None:
        """Step 7 of the paper's algorithms: each round is scored with the fit of the rounds before it."""
        row, column, payoffs = chunk.row, chunk.column, flat(chunk.payoffs)
        cells = row.actions * self._model.shape[2] + column.actions
        probabilities = flat(row.probabilities * column.probabilities)
        weights = 1 / probabilities if self._plan.weighted else None
        forecasts = self._model.forecast_and_update(flat(chunk.contexts), flat(cells), payoffs, weights)
        targets, actions = map(flat, (row.targets, column.targets)), map(flat, (row.actions, column.actions))
        scores = dr_scores(forecasts, *targets, *actions, probabilities=probabilities, payoffs=payoffs)
        accumulate(self._score_sums, scores.reshape(cells.shape))
        self._reservoir.add(chunk.contexts, cells, chunk.payoffs)
        self._lowest = np.minimum(self._lowest, chunk.payoffs.min(axis=0))
        self._highest = np.maximum(self._highest, chunk.payoffs.max(axis=0))
        if self._outcomes.any():
            self._outcomes &= are_outcomes(chunk.payoffs, *self._stated_range, axis=0)
        if chunk.end in self._fitted_rounds:
            fit = self._model.estimates()
            self._snapshots.append((fit.coefficients, fit.standard_errors(), fit.margins()))
        if chunk.end == self._plan.rounds:
            last = np.hstack([row.strategies[-1], column.strategies[-1]])
            self._stopped_exploring = last.min(axis=1) < LEAST_EXPLORATION

    def dr_values(self) -> Floats:
        return self._score_sums / self._model.rounds

    def results(self) -> Inference:
        batch = len(self._score_sums)
        intervals, unexplored, misfit = np.empty((batch, 3)), np.empty(batch, bool), np.empty(batch, bool)
        for b, model in enumerate(self._models()):
            sample = self._reservoir[b]
            value = value_interval(model, sample)
            intervals[b] = np.mean(value.bounds or value.estimate), value.low, value.high
            unexplored[b], misfit[b] = (
                has_unexplored_cells(model.fit, sample.contexts, model.sign),
                is_misfit(sample),
            )
        snapshots = (np.stack(parts, axis=1) for parts in zip(*self._snapshots, strict=True))
        return Inference(
            self.dr_values(), intervals, unexplored | self._stopped_exploring, misfit, *snapshots
        )

    def first_model(self) -> tuple[Model, Floats]:
        """The first replication's model, and its mean context."""
        return next(self._models()), self._reservoir[0].mean_context

    def _models(self) -> Iterator[Model]:
        (low, high), sign = self._stated_range, self._plan.game.row_sign
        fits = {each: self._model.estimates(each * (high - low)) for each in set(self._outcomes.tolist())}
        for b, outcomes in enumerate(self._outcomes.tolist()):
            ends = (low, high) if outcomes else (self._lowest[b], self._highest[b])
            yield Model(fits[outcomes][b], sign, int(self._model.rank[b]), ends, outcomes)
