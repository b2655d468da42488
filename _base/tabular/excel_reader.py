"""One sheet of an .xlsx workbook."""

import io
import itertools
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ..errors import InputError, unknown
from .labels import folded
from .options import Cell, Row, flag

UNSAVED_FORMULA = (
    "A formula needs its result saved with it: open the file in a spreadsheet and save it as .xlsx."
)


class Sheet:
    """The rows of a sheet, which can be gone through more than once.

    A formula gives its saved result. Without one it gives its text: pandas saves the name =1+1 as one.
    """

    def __init__(self, data: bytes, sheet: str | int | None = None) -> None:
        self._data = data
        with _refusing_damage():
            sheets = _sheets(data, results=True)
            visible = [each for each in sheets if each.sheet_state == "visible"]
            self._sheet = _only_table(visible) if sheet is None else _named(visible, sheets, str(sheet))
        self._position = sheets.index(self._sheet)

    def __iter__(self) -> Iterator[Row]:
        formulas = enumerate(self._formulas())  # read only as far as they are needed
        with _refusing_damage():
            for number, cells in enumerate(self._sheet.iter_rows()):
                values = [cell.value for cell in cells]
                if unsaved := [place for place, cell in enumerate(cells) if _may_be_unsaved(cell)]:
                    texts = next(row for at, row in formulas if at == number)
                    for place in unsaved:
                        formula = texts[place]
                        values[place] = getattr(formula, "text", formula)  # an array formula has one
                yield [as_cell(value) for value in values]

    def _formulas(self) -> Iterator[tuple[Any, ...]]:
        yield from _sheets(self._data, results=False)[self._position].iter_rows(values_only=True)


def _sheets(data: bytes, results: bool) -> list[Any]:
    import openpyxl

    with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which hold no values
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=results)
    sheets: list[Any] = list(book.worksheets)
    for each in sheets:
        each.reset_dimensions()  # some programs save a wrong size
    return sheets


def _may_be_unsaved(cell: Any) -> bool:
    """Whether the file has this cell but no value for it. A formula whose result is "" has another type."""
    return cell.value is None and cell.data_type == "n" and hasattr(cell, "row")


def as_cell(value: Any) -> Cell:
    """A typed value as a cell: a number stays one, a missing value is empty, and the rest is text."""
    if isinstance(value, float):
        return float(value) if value == value else ""
    if isinstance(value, int) and not isinstance(value, bool) and abs(value) < 2**53:
        return float(value)
    if isinstance(value, Decimal | Fraction):
        return as_cell(float(value))
    return "" if value is None else str(value)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(
            f"The file is not an .xlsx workbook that can be read ({error}). Save it again as .xlsx or CSV."
        ) from error


def _named(visible: list[Any], sheets: list[Any], name: str) -> Any:
    """Positions count the tabs that one sees. A hidden sheet is read only if it is asked for by name."""
    named = [sheet for sheet in sheets if folded(sheet.title) == folded(name)]
    by_position = visible[int(name) - 1 : int(name)] if name.isdecimal() else []
    if found := [sheet for sheet in named if sheet in visible] + by_position + named:
        return found[0]
    raise unknown("sheet", name, (sheet.title for sheet in visible))


def _only_table(sheets: list[Any]) -> Any:
    tables = [sheet for sheet in sheets if _holds_table(sheet)]
    if len(tables) > 1:
        titles = ", ".join(repr(sheet.title) for sheet in tables)
        raise InputError(f"The workbook has a table on each of {titles}. Choose one with {flag('sheet')}.")
    if not sheets:
        raise InputError(f"Every sheet of the workbook is hidden. Show one, or name it with {flag('sheet')}.")
    return (tables or sheets)[0]


def _holds_table(sheet: Any) -> bool:
    """Whether two rows near the top have two cells each, which an empty sheet or a page of notes has not."""
    rows = itertools.islice(sheet.iter_rows(values_only=True), 100)
    wide = (row for row in rows if sum(value is not None for value in row) > 1)
    return len(list(itertools.islice(wide, 2))) == 2
