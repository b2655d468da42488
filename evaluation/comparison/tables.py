"""A comparison's tables, from its studies."""

import itertools
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from ...estimation.intervals import mean_and_se, mean_with_interval
from ...estimation.significance import with_tests
from ..study.measurements import Measurements
from ..study.plan import Plan
from .scales import row_advantage

SCORE_RESOLUTION = 1e-9  # relative figures that are closer differ by rounding
CURVES = ("regret", "gap", "average_gap")
DIFFERENCE = {"game": str, "metric": str, "agent": str, "other": str, "difference": float, "se": float}


def study_tables(plan: Plan, measured: Measurements, uniform_gap: float) -> dict[str, pd.DataFrame]:
    """One agent's rows, in one game, of the tables "results", "replications" and "curves"."""
    missing = np.full(measured.curves["gap"].shape, np.nan)
    curves = {name: measured.curves.get(name, missing) for name in CURVES}
    each = {
        "regret": measured.regret,
        "relative_regret": measured.regret / (plan.rounds * uniform_gap),
        "final_gap": measured.final_gap,
        "average_gap": curves["average_gap"][:, -1],
        "advantage": row_advantage(plan.game, measured.payoff),
        "dr_error": measured.dr_value - plan.game.value,
    }
    result = {
        f"{name}_{part}".removesuffix("_mean"): float(value)
        for name in ("regret", "final_gap", "advantage")
        for part, value in mean_with_interval(each[name]).items()
    } | {
        "relative_regret": each["relative_regret"].mean(),
        "average_gap": each["average_gap"].mean(),
        "dr_rmse": np.sqrt(np.mean(each["dr_error"] ** 2)),
        "seconds_per_round": measured.seconds.mean() / plan.rounds,
    }
    means = {name: values.mean(axis=0) for name, values in curves.items()}
    key = {"game": plan.game.name, "agent": plan.row.label}
    return {
        "results": pd.DataFrame([key | result]),
        "replications": pd.DataFrame({**key, "replication": np.arange(plan.replications), **each}),
        "curves": pd.DataFrame({**key, "round": plan.recorded_rounds, **means}),
    }


def without_studies() -> dict[str, pd.DataFrame]:
    """Those three tables, where no agent played itself or a chosen opponent."""
    return {name: typed([], {"game": str, "agent": str}) for name in ("results", "replications", "curves")}


def differences(
    replications: pd.DataFrame,
    resolutions: Mapping[tuple[str, str], float],
    overall: Sequence[tuple[Any, ...]],
    count: int,
) -> pd.DataFrame:
    """Agent less other, replication by replication, for every pair in every game. All form one family.

    `resolutions` names each game and metric to compare, with the size of its rounding error.
    """
    rows, roundings = list(overall), [SCORE_RESOLUTION] * len(overall)
    for (game, metric), rounding in resolutions.items():
        by_agent = replications.loc[replications["game"] == game].groupby("agent", sort=False)
        values = {agent: part[metric].to_numpy() for agent, part in by_agent}
        for agent, other in itertools.combinations(values, 2):
            rows.append((game, metric, agent, other, *mean_and_se(values[agent] - values[other]).values()))
            roundings.append(max(rounding, SCORE_RESOLUTION * np.abs(values[agent]).max()))
    return with_tests(typed(rows, DIFFERENCE), count, np.array(roundings))


def typed(rows: Sequence[tuple[Any, ...]], columns: dict[str, type]) -> pd.DataFrame:
    return pd.DataFrame(list(rows), columns=list(columns)).astype(columns)
