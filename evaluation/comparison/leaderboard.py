"""Ranking agents by the interquartile mean of their scores over games and replications."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...estimation.intervals import t_interval
from ...estimation.significance import interquartile_mean, stratified_bootstrap
from .tables import SCORE_RESOLUTION, typed

BOARD = {"rank": int, "agent": str, "score": float, "low": float, "high": float, "mean": float}


def leaderboard(
    scores: pd.DataFrame, agents: Sequence[str], seed: int, higher_is_better: bool = False, fewest: int = 1
) -> tuple[pd.DataFrame, list[tuple[Any, ...]]]:
    """The agents in order, and the differences between them, from rows of the table "scores".

    A game and an opponent make a stratum, which counts only if all of its scores are known. Both results are
    empty with under `fewest` strata.
    """
    scores = scores.loc[scores["agent"].isin(agents)]
    strata = [
        part
        for _, part in scores.groupby(["game", "opponent"], sort=False)
        if not np.isnan(part["score"]).any()
    ]
    if len(strata) < fewest:
        return typed([], BOARD), []
    values = np.array([[part["score"][part["agent"] == agent] for part in strata] for agent in agents])
    points, resampled, count = interquartile_mean(values), stratified_bootstrap(values, seed), values.shape[2]
    unbiased = np.sqrt(count / max(count - 1, 1))  # a bootstrap's variance has n where Student's has n − 1
    low, high = t_interval(points, unbiased * resampled.std(axis=1), count).values()
    merits = points if higher_is_better else -points
    ranks = [1 + sum(other > merit + SCORE_RESOLUTION for other in merits) for merit in merits]
    rows = list(zip(ranks, agents, points, low, high, values.mean(axis=(1, 2)), strict=True))
    overall = [
        (
            "",
            "score",
            agents[i],
            agents[j],
            points[i] - points[j],
            unbiased * np.std(resampled[i] - resampled[j]),
        )
        for i, j in itertools.combinations(range(len(agents)), 2)
    ]
    return typed(rows, BOARD).sort_values("rank", kind="stable"), overall


def with_average_gaps(board: pd.DataFrame, scores: pd.DataFrame, seed: int) -> pd.DataFrame:
    """Adds the same ranking by the average strategies' gap, among the agents that have one in every game."""
    unknown = set(scores.loc[scores["score"].isna(), "agent"])
    averages, _ = leaderboard(scores, [name for name in board["agent"] if name not in unknown], seed)
    averages = averages.set_index("agent").drop(columns="mean").astype(float).add_prefix("average_")
    return board.join(averages, on="agent")
