"""`analyze`: from its arguments to a log, and from the log to its results."""

import warnings
from collections.abc import Iterable
from typing import Any

import pandas as pd

from ..._base.tabular.cells import as_path, is_frame
from ..._base.tabular.options import ReadOptions
from ..._base.types import Side
from ...games import checks
from ..storage.output_folder import PathLike
from .findings import findings
from .reader import Roles, read_log
from .result import Analysis


def analyze(
    log: PathLike | pd.DataFrame,
    *,
    row: str,
    column: str,
    payoff: str,
    maximizer: Side,
    context: str | Iterable[str] = (),
    categorical: str | Iterable[str] = (),
    row_probability: str | None = None,
    column_probability: str | None = None,
    cluster: str | None = None,
    row_actions: Iterable[Any] | None = None,
    column_actions: Iterable[Any] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
    skip_rows: int = 0,
) -> Analysis:
    """Estimate the game behind a log with one row an encounter, and judge how it was played.

    It assumes that nothing outside the context columns drives both an action and the payoff.

    Args:
        log: a CSV, TSV, text or .xlsx file, or a DataFrame.
        row, column, payoff: the columns that hold the two actions and the payoff.
        maximizer: "row" or "column": the player who receives the payoff.
        context: columns that both sides knew beforehand. One of text is categorical.
        categorical: context columns that are categorical even if they hold numbers.
        row_probability, column_probability: the columns that hold each side's probability of the action
            that it took. Together they give the doubly robust value, and each serves `Analysis.score`.
        cluster: a column that marks repeated measures, such as the player, match or prompt. Without it,
            the rows are taken to be independent.
        row_actions, column_actions: all of a side's actions, in order, if the log may lack some.
            By default, those in the log, sorted.
        encoding, delimiter, decimal, sheet, skip_rows: how to read a file, as for `games.read`.
    """
    checks.row_sign(maximizer)
    roles = Roles(
        row,
        column,
        payoff,
        row_probability,
        column_probability,
        cluster,
        _several(context),
        _several(categorical),
    )
    reading = ReadOptions(encoding, delimiter, decimal, sheet, skip_rows)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        read = read_log(log, roles, reading, maximizer, (row_actions, column_actions))
    notes = list(dict.fromkeys(str(each.message) for each in caught if each.category is UserWarning))
    path = None if is_frame(log) else as_path(log)
    found = findings(read, path.name if path else "DataFrame", notes)
    found._source = path.resolve() if path else None
    for warning in found._summary["warnings"]:
        warnings.warn(warning, stacklevel=2)
    return found


def _several(names: Any) -> list[Any]:
    if names is None:
        return []
    return list(names) if isinstance(names, Iterable) and not isinstance(names, str) else [names]
