"""Whether a context column holds numbers or categories."""

import warnings

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import format_number
from ..._base.tabular.columns import Column
from ..._base.tabular.options import flag, quoted
from ..._base.types import Floats
from .row_filter import STRAY_TEXT, is_missing


def context_numbers(column: Column) -> Floats | None:
    """The column as numbers (n,), or None if it holds categories."""
    values = column.numbers()
    texts, numbers = np.isnan(values), np.count_nonzero(np.isfinite(values))
    if texts.any():
        absent = set(filter(is_missing, column.cells.among(texts)))
        texts &= ~column.cells.where(absent.__contains__)
    if texts.sum() > numbers:
        return None
    if texts.sum() > max(STRAY_TEXT * numbers, 1):
        example = quoted(column.cells.at(texts.argmax()))
        raise InputError(
            f"Column {quoted(column.name)} mixes numbers with text, such as {example}. If they are "
            f"all categories, name it with {flag('categorical')}; otherwise correct or empty those cells."
        )
    _warn_if_fractions(column, values)
    return values


def _warn_if_fractions(column: Column, values: Floats) -> None:
    fractions = column.cells.where(lambda cell: isinstance(cell, str) and "/" in cell) & np.isfinite(values)
    for place in np.flatnonzero(fractions)[:1]:
        warnings.warn(
            f"Read {quoted(column.cells.at(place))} in column {quoted(column.name)} as the fraction "
            f"{format_number(values[place])}. If it is a date or a score, "
            f"name it with {flag('categorical')}.",
            stacklevel=2,
        )
