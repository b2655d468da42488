"""A column of a table, held as its distinct cells, so that each is parsed or tidied only once."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..types import Bools, Floats, Ints
from .cells import is_empty
from .labels import merge_names
from .options import Cell, quoted


class Cells(NamedTuple):
    """The `distinct` cells in order of first appearance, and each row's place (n,) among them."""

    distinct: list[Cell]
    places: Ints

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> "Cells":
        known = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
        return cls(list(known), np.fromiter(map(known.__getitem__, cells), np.int64, len(cells)))

    @classmethod
    def joined(cls, parts: Sequence["Cells"]) -> "Cells":
        """One below the other."""
        distinct, renumbered = cls.of([cell for part in parts for cell in part.distinct])
        starts = np.cumsum([0, *(len(part.distinct) for part in parts)])
        return cls(
            distinct,
            np.concatenate([renumbered[at:][part.places] for at, part in zip(starts, parts, strict=False)]),
        )

    def at(self, row: int | np.integer) -> Cell:
        return self.distinct[self.places[row]]

    def counts(self) -> Ints:
        return np.bincount(self.places, minlength=len(self.distinct))

    def among(self, rows: Bools) -> list[Cell]:
        """The distinct cells of these rows."""
        return [self.distinct[place] for place in np.unique(self.places[rows])]

    def where(self, test: Callable[[Cell], bool]) -> Bools:
        return np.fromiter(map(test, self.distinct), np.bool_, len(self.distinct))[self.places]

    def names(self, what: str) -> tuple[Ints, tuple[str, ...]]:
        """Each row's position (n,) among the distinct names, −1 if it is empty; and those names."""
        positions, names = merge_names(dict(zip(self.distinct, self.counts().tolist(), strict=True)), what)
        return positions[self.places], names


@dataclass(frozen=True, eq=False)
class Column:
    """One column's cells, and the number that a spreadsheet shows beside each, for messages."""

    name: str
    position: int
    cells: Cells
    row_numbers: Ints
    _parse: Callable[[Sequence[Cell]], Floats]
    categorical: bool = False  # whether its own type says so

    def numbers(self) -> Floats:
        """The cells as numbers (n,); NaN where a cell is empty, text or not finite."""
        try:
            return self._parse(self.cells.distinct)[self.cells.places]
        except InputError as error:
            raise InputError(f"In column {quoted(self.name)}, {error}") from None

    def names(self) -> tuple[Ints, tuple[str, ...]]:
        return self.cells.names(f"column {quoted(self.name)}")

    def empty(self) -> Bools:
        """Which cells (n,) hold nothing."""
        return self.cells.where(is_empty)
