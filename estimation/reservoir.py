"""A bounded, even sample of the rounds, for the averages over contexts that running sums can't give."""

import numpy as np

from .._base.summation import accumulate
from .._base.types import Floats, Ints
from .sample import Sample

MOST_ROUNDS, FEWEST_ROUNDS = 4096, 256
MOST_PAYOFFS = 2**20


def sample_size(cells: int, d: int) -> int:
    """How many rounds to keep: each will have its matrix solved. Without contexts one is enough."""
    return 1 if d == 1 else min(max(MOST_PAYOFFS // cells, FEWEST_ROUNDS, 10 * d), MOST_ROUNDS)


class Reservoir:
    """Keeps each round so far with equal probability (Vitter's algorithm R), for a batch."""

    def __init__(self, batch: int, cells: int, d: int) -> None:
        size = sample_size(cells, d)
        self._contexts, self._payoffs = np.empty((size, batch, d)), np.empty((size, batch))
        self._cells = np.empty((size, batch), np.int64)
        self._context_sums, self._rounds = np.zeros((batch, d)), 0
        self._rng = np.random.default_rng(0)  # which rounds are kept depends on nothing that was played

    def add(self, contexts: Floats, cells: Ints, payoffs: Floats) -> None:
        """Take in n rounds: (n, batch, d), (n, batch) and (n, batch)."""
        size, slots = len(self._cells), self._rounds + np.arange(len(cells))
        late = slots >= size
        slots[late] = self._rng.random(late.sum()) * (slots[late] + 1)
        kept = slots < size
        for store, rounds in ((self._contexts, contexts), (self._cells, cells), (self._payoffs, payoffs)):
            store[slots[kept]] = rounds[kept]
        accumulate(self._context_sums, contexts)
        self._rounds += len(cells)

    def __getitem__(self, replication: int) -> Sample:
        kept = slice(self._rounds), replication
        mean_context = self._context_sums[replication] / self._rounds
        contexts = self._contexts[kept].copy(order="F")  # most of what follows goes column by column
        parts = contexts, self._cells[kept].copy(), self._payoffs[kept].copy()
        return Sample(*parts, np.ones(len(contexts)), self._rounds, mean_context)
