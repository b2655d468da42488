"""Unbiased totals for every action, from the result of the one that was played."""

from ..._base.jit import kernel
from ..._base.types import Floats, Ints


@kernel
def credit(totals: Floats, actions: Ints, results: Floats, probabilities: Floats) -> None:
    """Add result ÷ probability to the played action's total, (batch, actions), in each replication."""
    for b in range(len(actions)):
        totals[b, actions[b]] += results[b] / probabilities[b]
