"""What the order of a log's rows shows: that they were sorted, or that the game changed."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from ...estimation import drift
from ...estimation.equilibrium_intervals import strategy_intervals
from ...estimation.value_interval import value_interval
from .log import Log


class Chronology(NamedTuple):
    """The role that the rows seem sorted by; or, if the game changed, `drift` and its table."""

    sorted_by: str | None = None
    drift: dict[str, Any] | None = None
    periods: pd.DataFrame | None = None


def chronology(log: Log) -> Chronology:
    if (log.counts != 1).any():  # totals have no order
        return Chronology()
    if drift.is_sorted_by_payoff(log.payoffs, log.sample.cells):
        return Chronology("payoff")
    for side, probabilities in log.probabilities.items():
        if drift.is_sorted_by_action(log.taken[side], probabilities):
            return Chronology(side)
    if len(log) < drift.FEWEST_ROWS:
        return Chronology()
    if (p_value := drift.drift_p_value(log.fit.residuals, log.rules.shape)) > drift.DRIFT_LEVEL:
        return Chronology()
    periods, tables = zip(*(_period(log, each) for each in range(drift.PERIODS)), strict=True)
    return Chronology(None, {"p_value": p_value, "periods": periods}, pd.concat(tables))


def _period(log: Log, period: int) -> tuple[dict[str, Any], pd.DataFrame]:
    """Its value and its equilibrium, from its own rows alone."""
    within = np.flatnonzero(drift.periods_of(len(log)) == period)
    rows = log.sample.take(within).alone()
    model = log.rules.fit(rows).model
    span = {"first_row": int(log.row_numbers[within[0]]), "last_row": int(log.row_numbers[within[-1]])}
    value = value_interval(model, rows.at_most(log.affordable // drift.PERIODS if rows.has_context else 1))
    table = strategy_intervals(model, log.sample.mean_context, log.row_actions, log.column_actions)
    found = span | {"mean_payoff": rows.payoffs.mean(), "value": value._asdict()}
    return found, table.assign(**span).reindex(columns=[*span, *table.columns])
