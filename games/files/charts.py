"""Match-up charts: tables with the same players on both sides, whose opposite cells sum to a constant."""

import re
import warnings
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import format_number, listed
from ..._base.tabular.labels import folded
from ..._base.tabular.numbers import is_number
from ..._base.tabular.options import Cell, flag, quoted
from ..._base.types import Bools, Floats, Ints

_RECORD = re.compile(r"\s*'?([0-9]+(?:[.,][0-9]+)?) ?[-–—−:] ?([0-9]+(?:[.,][0-9]+)?)\s*")
MOST_PAIRS = 2 / 3
ROUNDING, CONTRADICTION = 0.02, 0.1  # of the payoffs' range, or of the constant
USUAL_SUMS = 0, 1, 10, 100
SAMPLE = 30
COUNTS_HINT = f" If each is how often the row beat the column, add {flag('win_counts')}."

Names = list[str] | None
Rows = Sequence[Sequence[Cell]]


class Matrix(NamedTuple):
    payoffs: Floats
    row_actions: Names = None
    column_actions: Names = None


def with_records_as_shares(rows: Rows) -> Rows:
    """In a table of records such as 6-4, each becomes the share of wins, and 0-0 an empty cell."""
    inner = [cell for row in rows[:SAMPLE] for cell in row[1:SAMPLE]]
    records = [cell for cell in inner if isinstance(cell, str) and _RECORD.fullmatch(cell)]
    few = max(sum(map(is_number, inner)) - len(rows), len(inner) / 5, 1)
    if len(records) <= few or _name_actions(records, rows):
        return rows
    warnings.warn(
        f"Read records such as {quoted(records[0])} as the maximizer's share of wins.", stacklevel=2
    )
    return [[_share(cell) for cell in row] for row in rows]


def _name_actions(records: list[str], rows: Rows) -> bool:
    """Whether they all stand in one row, as names such as 1-10 and 11-20 do."""
    return any(set(records) <= set(row) for row in rows[:SAMPLE]) and len(set(records)) > 1


def _share(cell: Cell) -> Cell:
    if not (found := isinstance(cell, str) and _RECORD.fullmatch(cell)):
        return cell
    wins, losses = (float(each.replace(",", ".")) for each in found.groups())
    return wins / (wins + losses) if wins + losses else ""


class Chart:
    """A square table with its columns in the order of its rows."""

    def __init__(self, matrix: Matrix, order: Ints) -> None:
        self._matrix, self._order, self.payoffs = matrix, order, matrix.payoffs[:, order]
        self._names = matrix.row_actions or matrix.column_actions
        self._pairs = np.triu_indices(len(order), 1)
        self._sums = (self.payoffs + self.payoffs.T)[self._pairs]

    @classmethod
    def of(cls, matrix: Matrix) -> "Chart | None":
        """None unless both sides could be the same players, and all cells off the diagonal are numbers."""
        payoffs, rows, columns = matrix
        order = np.arange(len(payoffs))
        if payoffs.shape != (len(order),) * 2 or len(order) < 2:
            return None
        if rows and columns:
            places = {folded(name): place for place, name in enumerate(columns)}
            order = np.array([places.get(folded(name), -1) for name in rows])
        chart = cls(matrix, order)
        return chart if sorted(order) == list(range(len(order))) and np.isfinite(chart._sums).all() else None

    @property
    def constant(self) -> float | None:
        """What most opposite cells sum to, if there is such a number."""
        middle = float(np.median(self._sums))
        usual = min(USUAL_SUMS, key=lambda each: abs(each - middle))
        constant = usual if abs(usual - middle) <= self._slack(middle, ROUNDING) else middle
        agreeing = np.abs(self._sums - constant) <= self._slack(constant, ROUNDING)
        shown = len(self._sums) > 1 or constant == usual  # one pair always sums to something
        return constant if shown and agreeing.mean() >= MOST_PAIRS else None

    def _slack(self, constant: float, share: float) -> float:
        both = np.append(self.payoffs[self._pairs], self.payoffs.T[self._pairs])
        return share * max(np.ptp(both), abs(constant) / 2)

    def is_even_on_the_diagonal(self) -> bool:
        if (constant := self.constant) is None:
            return False
        return not (np.abs(2 * self.payoffs.diagonal() - constant) > self._slack(constant, ROUNDING)).any()

    def looks_like_counts(self) -> bool:
        counts = np.nan_to_num(self.payoffs)
        whole = (counts >= 0).all() and (counts % 1 == 0).all() and not counts.diagonal().any()
        return bool(whole and len(counts) > 2 and np.ptp(self._sums) > 2 and (counts != counts.T).any())

    def completed(self) -> Matrix:
        """With even mirror matches where they are missing, and the names of one side on the other too."""
        constant, diagonal = self.constant, self.payoffs.diagonal()
        counts = bool(self._names) and self.looks_like_counts()
        if counts and not np.isnan(diagonal).any():
            warnings.warn(f"These payoffs look like numbers of wins.{COUNTS_HINT}", stacklevel=2)
            return self._matrix
        if constant is None:
            return self._matrix
        if not self.is_even_on_the_diagonal():
            if len(diagonal) > 2 and self._names and constant in USUAL_SUMS and np.ptp(diagonal) == 0:
                warnings.warn(
                    f"Opposite cells sum to {constant:g}, but the diagonal holds {diagonal[0]:g}. If that "
                    "only marks a mirror match, empty those cells.",
                    stacklevel=2,
                )
            return self._matrix
        if np.isnan(diagonal).any():
            warnings.warn(f"Took a mirror match to be even, at {format_number(constant / 2)}.", stacklevel=2)
        if wrong := self._named(np.abs(self._sums - constant) > self._slack(constant, CONTRADICTION)):
            warnings.warn(
                f"Most opposite cells sum to {format_number(constant)}, but not those of {wrong}. They were "
                "read as they stand; check them for a slip." + COUNTS_HINT * counts,
                stacklevel=2,
            )
        return self._with(np.where(np.isnan(self.payoffs), constant / 2, self.payoffs))

    def win_rates(self) -> Matrix:
        """From the number of times that each row beat each column."""
        wins = np.where(np.eye(len(self.payoffs)), 0.0, self.payoffs)
        if wins.min() < 0:
            raise InputError(
                f"With {flag('win_counts')} the cells are numbers of wins, but one is {wins.min():g}."
            )
        if unmet := self._named(self._sums == 0):
            warnings.warn(
                f"Took the pairs without a win to be even: {unmet}. For intervals, use analyze.", stacklevel=2
            )
        return self._with(np.divide(wins, wins + wins.T, np.full(wins.shape, 0.5), where=wins + wins.T > 0))

    def _named(self, chosen: Bools) -> str:
        names = self._names or [str(place) for place in range(len(self.payoffs))]
        return listed([f"({names[i]}, {names[j]})" for i, j in np.transpose(self._pairs)[chosen]])

    def _with(self, payoffs: Floats) -> Matrix:
        _, rows, columns = self._matrix
        return Matrix(payoffs[:, np.argsort(self._order)], rows or columns, columns or rows)


def as_chart(matrix: Matrix, win_counts: bool) -> Matrix:
    """The table as a chart if it is one, or else as it is. Cells without a number are NaN."""
    if chart := Chart.of(matrix):
        return chart.win_rates() if win_counts else chart.completed()
    if win_counts and not np.isnan(matrix.payoffs[~np.eye(*matrix.payoffs.shape, dtype=bool)]).any():
        raise InputError(f"{flag('win_counts')} needs a square table with the same players on both sides.")
    return matrix
