"""The one way through a round: context → both policies → sampled actions → payoff → both updates.

Rounds are handed on in finished chunks, and nothing that reads those feeds back into play.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .player import Move, Player
from .simulator import Simulator

PROBE_EVERY = 10


class Chunk(NamedTuple):
    """Consecutive rounds of a batch. Every array begins with the axes (rounds, batch).

    Attributes:
        end: the number of the last of these rounds, counting from 1.
        matrices: the true mean payoffs, which only the evaluator of regret may read.
        probes: what the row and the column would have played in each replication's first context, after every
            tenth round. It is empty without contexts, or unless it was asked for and both agents can tell.
    """

    end: int
    contexts: Floats
    matrices: Floats
    row: Move
    column: Move
    cells: Ints
    payoffs: Floats
    probes: Sequence[Floats]


class Rollout:
    """Two players on a simulator."""

    def __init__(self, simulator: Simulator, row: Player, column: Player, probing: bool = False) -> None:
        self._simulator, self.row, self.column = simulator, row, column
        self._rounds, self._first_contexts = 0, simulator.contexts
        self._probing = probing and row.seat.context_size > 1 and bool(row.probe and column.probe)

    def play_until(self, end: int) -> Chunk:
        """Play on, up to and including round `end`."""
        rounds, probes = [], []
        for number in range(self._rounds + 1, end + 1):
            rounds.append(self._play_round())
            if self._probing and number % PROBE_EVERY == 1:
                probes.append([player.strategies(self._first_contexts) for player in (self.row, self.column)])
        self._rounds = end
        contexts, matrices, rows, columns, payoffs = zip(*rounds, strict=True)
        moves = Move(*_stacked(rows)), Move(*_stacked(columns))
        cells = moves[0].actions * self.column.seat.actions + moves[1].actions
        return Chunk(
            end, np.array(contexts), np.array(matrices), *moves, cells, np.array(payoffs), _stacked(probes)
        )

    def _play_round(self) -> tuple[Floats, Floats, Move, Move, Floats]:
        contexts, matrices = self._simulator.contexts, self._simulator.matrices
        if self.row.moves_last:
            column = self.column.move(contexts, matrices)
            row = self.row.move(contexts, matrices, column.strategies)
        else:
            row = self.row.move(contexts, matrices)
            column = self.column.move(contexts, matrices, row.strategies)
        payoffs = self._simulator.step(row.actions, column.actions)
        self.row.update(contexts, row, column.actions, column.probabilities, payoffs)
        self.column.update(contexts, column, row.actions, row.probabilities, payoffs)
        return contexts, matrices, row, column, payoffs


def flat(array: np.ndarray) -> np.ndarray:
    """One of a chunk's arrays with a row for each round and replication: (rounds, batch, …) → (n, …)."""
    return array.reshape(-1, *array.shape[2:])


def _stacked(rounds: Sequence[Sequence[np.ndarray]]) -> list[np.ndarray]:
    return [np.array(part) for part in zip(*rounds, strict=True)]
