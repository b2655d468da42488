"""Gathering what a log shows into an `Analysis`."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from ...estimation.equilibrium_intervals import strategy_intervals
from ...estimation.value_interval import value_interval
from ...games.files.toml_writer import SAMPLED_CONTEXTS
from . import caveats, play
from .chronology import chronology
from .design_matrix import term_names
from .dr_value import dr_value
from .fitted_game import known_subgame
from .log import Log
from .reader import Reading
from .result import Analysis
from .tables import coefficients_table, named_pairs, payoffs_table


def findings(reading: Reading, name: str, notes: list[str]) -> Analysis:
    """`notes` are the warnings that reading gave."""
    log, model = reading.log, reading.log.fit.model
    solved, order = play.solution(log), chronology(log)
    summary = {
        "log": name,
        "maximizer": log.maximizer,
        "rows_used": len(np.unique(log.row_numbers)),
        "rows_skipped": sum(each["count"] for each in reading.skipped),
        "skipped": reading.skipped,
        "value": value_interval(model, solved.sample, solved.plays)._asdict(),
        "dr_value": dr_value(log, shuffled=order.sorted_by is not None),
        "mean_payoff": np.average(log.payoffs, weights=log.counts),
        "payoff_range": (log.payoffs.min(), log.payoffs.max()),
        **_strategies(log, solved),
        **_coverage(log),
        "assumptions": caveats.assumptions(reading),
    }
    later = {"drift": order.drift}
    summary["warnings"] = [
        *caveats.foremost(reading, order),
        *notes,
        *caveats.caveats(reading, solved.sample, summary),
    ]
    tables = _tables(log, solved) | ({} if order.periods is None else {"periods": order.periods})
    two_valued = bool(np.ptp(log.payoffs) and np.isin(log.payoffs, summary["payoff_range"]).all())
    found = Analysis(
        _config(reading, name), summary | later, tables, model.as_saved() | {"binary": two_valued}
    )
    found._log = log
    return found


def _config(reading: Reading, name: str) -> dict[str, Any]:
    log, headings = reading.log, reading.headings
    return {
        "log": name,
        "fingerprint": log.fingerprint(),
        "maximizer": log.maximizer,
        **{role: headings[role] for role in ("row", "column", "payoff")},
        "probabilities": [headings[f"{side}_probability"] for side in log.probabilities],
        "context": [asdict(each) for each in log.context_columns],
        "row_actions": log.row_actions,
        "column_actions": log.column_actions,
        "cluster": headings.get("cluster"),
        "even": log.even,
    }


def _strategies(log: Log, solved: play.Solution) -> dict[str, Any]:
    found: dict[str, Any] = {"row": {}, "column": {}, "played": {}}
    for side, actions in log.actions.items():
        found[side] = dict(zip(actions, solved.sample.shares @ solved.strategies[side], strict=True))
        found["played"][side] = dict(zip(actions, play.frequencies(log, side), strict=True))
    return found | {"exploitability": play.exploitabilities(log, solved)}


def _coverage(log: Log) -> dict[str, Any]:
    """The pairs that the log leaves unknown, and the actions of a sub-game without them."""
    unknown, counts = log.fit.model.unknown, log.fit.model.fit.counts
    rows, columns = known_subgame(unknown, counts)
    game = {
        "row_actions": [log.row_actions[i] for i in rows],
        "column_actions": [log.column_actions[j] for j in columns],
    }
    return {
        "unplayed": named_pairs(log, unknown & (counts == 0)),
        "partly_played": named_pairs(log, unknown & (counts > 0)),
        "game": game if len(rows) and len(columns) else None,
    }


def _tables(log: Log, solved: play.Solution) -> dict[str, Any]:
    tables = {
        "payoffs": payoffs_table(log),
        "coefficients": coefficients_table(log),
        "equilibrium": strategy_intervals(log.fit.model, log.sample.mean_context, *log.actions.values()),
        "strategies": play.strategies_table(log, solved, np.ones(len(log), np.bool_)),
    }
    if log.context_columns:
        tables["by_context"] = play.by_context_table(log, solved)
    if log.sample.has_context:
        kept = log.sample.representative_contexts(SAMPLED_CONTEXTS)[:, 1:]
        tables["contexts"] = pd.DataFrame(kept, columns=pd.Index(term_names(log.context_columns)[1:]))
    return tables | {"rows": log.table}
