"""Whether a context column holds numbers or categories."""

import warnings

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import format_number
from ..._base.tabular.options import flag, quoted
from ..._base.tabular.records import Column
from ..._base.types import Floats
from .row_filter import STRAY_TEXT, is_missing


def context_numbers(column: Column) -> Floats | None:
    """The column as numbers (n,), or None if it holds categories."""
    values = column.numbers()
    unread = [column.cells[place] for place in np.flatnonzero(np.isnan(values))]
    absent = {cell for cell in set(unread) if is_missing(cell)}
    texts, numbers = [cell for cell in unread if cell not in absent], len(values) - len(unread)
    if len(texts) > numbers:
        return None
    if len(texts) > max(STRAY_TEXT * numbers, 1):
        raise InputError(
            f"Column {quoted(column.name)} mixes numbers with text, such as {quoted(texts[0])}. If they are "
            f"all categories, name it with {flag('categorical')}; otherwise correct or empty those cells."
        )
    _warn_if_fractions(column, values)
    return values


def _warn_if_fractions(column: Column, values: Floats) -> None:
    slashed = (place for place, cell in enumerate(column.cells) if isinstance(cell, str) and "/" in cell)
    if (place := next((each for each in slashed if np.isfinite(values[each])), None)) is not None:
        warnings.warn(
            f"Read {quoted(column.cells[place])} in column {quoted(column.name)} as the fraction "
            f"{format_number(values[place])}. If it is a date or a score, "
            f"name it with {flag('categorical')}.",
            stacklevel=2,
        )
