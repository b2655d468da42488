"""What a log's columns hold, and which of its rows can be used."""

import re
import unicodedata
import warnings
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import listed
from ..._base.tabular.cells import is_empty
from ..._base.tabular.labels import folded
from ..._base.tabular.options import quoted
from ..._base.tabular.records import Column
from ..._base.types import Bools, Floats, Ints
from ..._base.validation import LARGEST_NUMBER, labels
from ...games import checks

FIRST_ROWS = 5
MOST_SPELLINGS = 5_000  # more distinct cells than this are not worth merging before they are refused
MISSING = {"na", "n/a", "#n/a", "nan", "null", "-", "?", "."}


class RowFilter:
    """Which rows are still in use, and why the others are not. A row counts under its first fault."""

    def __init__(self, row_numbers: Ints) -> None:
        self.kept: Bools = np.ones(len(row_numbers), np.bool_)
        self.skipped: list[dict[str, Any]] = []
        self._row_numbers = row_numbers

    def skip(self, column: Column, faulty: Bools, fault: str) -> None:
        places = np.flatnonzero(faulty & self.kept)
        if not len(places):
            return
        self.kept[places] = False
        first = column.cells[places[0]]
        example = f", such as {quoted(first)}" if not is_empty(first) else ""
        self.skipped.append(
            {
                "reason": f"{quoted(column.name)} {fault}{example}",
                "count": len(places),
                "first_rows": self._row_numbers[places[:FIRST_ROWS]].tolist(),
            }
        )

    def numbers(self, column: Column, values: Floats) -> Floats:
        """Skip the rows in which `values`, the column as numbers, has none."""
        if (unread := np.isnan(values)).any():
            self.skip(column, column.empty(), "is empty")
            self.skip(column, unread, "is not a number")
        self.skip(column, np.abs(values) > LARGEST_NUMBER, "is too large")
        return values

    def names(self, column: Column) -> tuple[Ints, tuple[str, ...]]:
        """`Column.names`. Skips the rows without one."""
        positions, names = column.names()
        if (unnamed := positions < 0).any():
            self.skip(column, column.empty(), "is empty")
            self.skip(column, unnamed, "holds no name")
        return positions, names

    def probabilities(self, column: Column) -> Floats:
        values = self.numbers(column, column.numbers())
        outside = (values < 1 / LARGEST_NUMBER) | (values > 1 + checks.PROBABILITY_TOLERANCE)
        self.skip(column, outside, "is not a probability above 0")
        return values


class Names:
    """A column of at most `limit` names, such as actions. `fix` says what to do about more."""

    def __init__(self, column: Column, row_filter: RowFilter, limit: int, fix: str) -> None:
        self._column, self._row_filter, self._limit, self._fix = column, row_filter, limit, fix
        if (spellings := len(set(column.cells))) > MOST_SPELLINGS:
            raise self._too_many(spellings)
        self._positions, self._names = row_filter.names(column)

    def in_use(self, declared: Iterable[Any] | None = None) -> tuple[Ints, tuple[str, ...]]:
        """Each kept row's position (n,) among the names, and those: as `declared`, or else sorted."""
        positions = self._positions[self._row_filter.kept]
        used = np.flatnonzero(np.bincount(positions))
        found = [self._names[position] for position in used]
        names = (
            tuple(sorted(found, key=_natural_order)) if declared is None else self._declared(declared, found)
        )
        if len(names) > self._limit:
            raise self._too_many(len(names))
        if declared is None:
            _warn_of_doubtful(names, quoted(self._column.name))
        places = {folded(name): place for place, name in enumerate(names)}
        renumbered = np.zeros(len(self._names), np.int64)
        renumbered[used] = [places[folded(name)] for name in found]
        return renumbered[positions], names

    def _declared(self, declared: Iterable[Any], found: Sequence[str]) -> tuple[str, ...]:
        names, what = tuple(map(str, declared)), f"The actions given for {quoted(self._column.name)}"
        known = labels(f"{what}: the list", map(folded, names), len(names))
        if others := [quoted(name) for name in found if folded(name) not in known]:
            raise InputError(f"{what} lack {listed(others)}, which the log holds. List them all.")
        return names

    def _too_many(self, count: int) -> InputError:
        return InputError(
            f"Column {quoted(self._column.name)} has {count:,} different values; the limit is "
            f"{self._limit}. {self._fix}"
        )


def _warn_of_doubtful(names: Sequence[str], column: str) -> None:
    """Of names that may stand for a missing entry, or be a slip for another name."""
    if absent := [quoted(name) for name in names if folded(name) in MISSING]:
        warnings.warn(
            f"Took {listed(absent)} in column {column} for a name. If it means missing, empty those cells.",
            stacklevel=2,
        )
    stems = [unicodedata.normalize("NFKC", folded(name)).rstrip(".,;") for name in names]
    if alike := [quoted(name) for name, stem in zip(names, stems, strict=True) if stems.count(stem) > 1]:
        warnings.warn(
            f"Kept {listed(alike)} apart in column {column}. If they are the same, spell them alike.",
            stacklevel=2,
        )


def _natural_order(name: str) -> list[Any]:
    """Numbers by size, and 'zone 2' before 'zone 10'."""
    parts = re.split(r"((?:^-)?[0-9]+(?:\.[0-9]+)?)", name.casefold())
    return [float(part) if place % 2 else part for place, part in enumerate(parts)]


def skipped_rows(skipped: Sequence[dict[str, Any]]) -> str:
    """Each reason, with its count and its first rows."""
    return "; ".join(
        f"{each['count']:,} where {each['reason']} ({numbered_rows(each['first_rows'], each['count'])})"
        for each in skipped
    )


def numbered_rows(numbers: Sequence[int] | Ints, count: int | None = None) -> str:
    """Such as "rows 3, 8, …", for the first of `count` rows."""
    first, count = numbers[:FIRST_ROWS], count or len(numbers)
    return f"row{'s' * (count > 1)} {', '.join(map(str, first))}{', …' * (count > len(first))}"
