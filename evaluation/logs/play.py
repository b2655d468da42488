"""How each side played in a log, beside how it should have."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ..._base.types import Bools, Floats, Ints
from ...estimation.exploitability import exploitability, random_splits
from ...estimation.sample import Sample, subsample
from ...estimation.value_interval import ChosenPlay, chosen_play
from .log import Log


class Solution(NamedTuple):
    """Equilibria in some rows' contexts, with unknown payoffs at the row's worst and at the column's."""

    positions: Ints
    sample: Sample
    plays: tuple[ChosenPlay, ChosenPlay]

    @property
    def strategies(self) -> dict[str, Floats]:
        """Each side's safest."""
        return {"row": self.plays[0].x, "column": self.plays[1].y}


def solution(log: Log) -> Solution:
    positions = subsample(len(log), log.affordable if log.sample.has_context else 1)
    sample, (for_row, for_column) = log.sample.take(positions), log.fit.model.worst_cases()
    first = chosen_play(for_row, sample)
    return Solution(
        positions, sample, (first, first if for_column is for_row else chosen_play(for_column, sample))
    )


def frequencies(log: Log, side: str, within: Bools | slice = slice(None)) -> Floats:
    """Each action's share of the encounters. The players of a symmetric game count in both seats."""
    seats = [side] if log.even is None else list(log.taken)
    counts = sum(
        np.bincount(log.taken[seat][within], log.counts[within], len(log.actions[side])) for seat in seats
    )
    return counts / np.sum(counts)


def exploitabilities(log: Log, solved: Solution) -> dict[str, dict[str, float]]:
    model, splits = log.fit.model, random_splits(log.sample, log.rules, log.affordable // 2)
    row = exploitability(model, solved.plays[0], solved.sample, splits)
    if log.even is not None:
        return {"row": row, "column": row}
    swapped = [(one.transposed(), other.transposed()) for one, other in splits]
    return {
        "row": row,
        "column": exploitability(model.transposed(), solved.plays[1].transposed(), solved.sample, swapped),
    }


def strategies_table(log: Log, solved: Solution, within: Bools) -> pd.DataFrame:
    """Each action's share of play in the rows `within` (n,), beside its mean share in equilibrium there."""
    parts, counts = [], solved.sample.counts * within[solved.positions]
    for side, actions in log.actions.items():
        played = frequencies(log, side, within)
        advised = counts @ solved.strategies[side] / counts.sum() if counts.any() else np.nan
        shares = {"played": played, "equilibrium": advised, "change": advised - played}
        parts.append(pd.DataFrame({"player": side, "action": actions, **shares}))
    return pd.concat(parts, ignore_index=True)


def by_context_table(log: Log, solved: Solution) -> pd.DataFrame:
    """`strategies_table` for each level or half of each context column."""
    parts: dict[Any, pd.DataFrame] = {
        (label, round(log.counts[within].sum())): strategies_table(log, solved, within)
        for column, values in zip(log.context_columns, log.context_values, strict=True)
        for label, within in column.groups(values)
    }
    return pd.concat(parts, names=["context", "rows"]).reset_index(["context", "rows"])
