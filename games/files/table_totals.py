"""A last row or column that sums up the others, as pivot tables have."""

import re
import warnings

import numpy as np

from ..._base.tabular.labels import folded
from ..._base.tabular.numbers import is_number
from ..._base.tabular.options import quoted
from ..._base.types import Floats
from .charts import Names

_TOTAL = re.compile(
    r"(?:grand |row |column )?(?:total[se]?|sum)(?: g[eé]n[eé]ral| geral)?|all|overall|mean|average|avg"
    r"|gesamt(?:ergebnis|summe)?|insgesamt|summe|mittelwert|somme|moyenne|suma|(?:eind)?totaal"
    r"|(?:общий )?итого?|[总合総][计計]"
)
ROUNDING = 0.01  # of the largest payoff that is summed


def without_totals(payoffs: Floats, rows: Names, columns: Names) -> tuple[Floats, Names, Names]:
    margins = bool(rows and columns and rows[-1] == columns[-1])
    if rows and _ends_in_total("row", rows, payoffs, margins):
        payoffs, rows = payoffs[:-1], rows[:-1]
    if columns and _ends_in_total("column", columns, payoffs.T, margins):
        payoffs, columns = payoffs[:, :-1], columns[:-1]
    return payoffs, rows, columns


def _ends_in_total(side: str, names: list[str], payoffs: Floats, margins: bool) -> bool:
    """Whether the last line is both called a total or a mean and is one. Either alone earns a warning.

    `margins` says that the last row and column share their name. Their means may then be weighted.
    """
    if len(names) < 3:
        return False
    rest, last, line = payoffs[:-1], payoffs[-1], f"The {side} {quoted(names[-1])}"
    sums = np.nansum(rest, axis=0)  # a chart's diagonal may be empty
    slack = ROUNDING * np.fmax.reduce(np.abs(rest))
    is_sum, is_mean = (
        (np.abs(last - each) <= slack).all()
        for each in (sums, sums / np.maximum(np.isfinite(rest).sum(axis=0), 1))
    )
    is_between = ((np.fmin.reduce(rest) <= last) & (last <= np.fmax.reduce(rest))).all()
    called = bool(_TOTAL.fullmatch(folded(names[-1]).rstrip(":.")))
    if called and (is_sum or is_mean or (margins and is_between)):
        warnings.warn(f"{line} was left out, as it sums up the others.", stacklevel=2)
        return True
    if called:
        warnings.warn(f"{line} was kept as an action. Remove it if it is none.", stacklevel=2)
    elif is_sum and np.count_nonzero(last) > 1 and not is_number(names[-1]):
        warnings.warn(
            f"{line} is the sum of the others, but was kept. Remove it if it is a total.", stacklevel=2
        )
    return False
