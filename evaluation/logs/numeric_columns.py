"""A log's numeric columns: payoffs, contexts and probabilities."""

import warnings
from collections import Counter

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import format_number
from ..._base.tabular.labels import ERROR_VALUES
from ..._base.tabular.options import Cell, flag, quoted
from ..._base.tabular.records import Column
from ..._base.types import Floats
from .row_filter import MISSING

STRAY_TEXT = 0.05  # the share of a numeric column that may be text
TRUE_AND_FALSE = (
    "true/false t/f yes/no y/n wahr/falsch ja/nein vrai/faux oui/non verdadero/falso verdadeiro/falso "
    "vero/falso sí/no waar/onwaar истина/ложь"
)


def payoff_numbers(column: Column) -> Floats:
    """The column as numbers (n,), where true is 1 and false is 0."""
    values = column.numbers()
    unread = np.flatnonzero(np.isnan(values))
    words = [_word(column.cells[place]) for place in unread]
    meanings = _truth_values(words, np.isin(values, (0, 1)).sum(), len(values) - len(unread))
    values[unread] = [meanings.get(word, np.nan) for word in words]
    return values


def _truth_values(words: list[str], binary: int, numbers: int) -> dict[str, float]:
    """The pair of words that the column uses. It must explain nearly all, as a T among W and L is a tie."""
    counts = Counter(word for word in words if word and word not in MISSING)
    pairs = [pair.split("/") for pair in TRUE_AND_FALSE.split()]
    true, false = max(pairs, key=lambda pair: counts[pair[0]] + counts[pair[1]])
    if counts[true] + counts[false] + binary < (1 - STRAY_TEXT) * (counts.total() + numbers):
        true, false = pairs[0]
    return {true: 1.0, false: 0.0}


def context_numbers(column: Column) -> Floats | None:
    """The column as numbers (n,), or None if it holds categories."""
    values = column.numbers()
    unread = [column.cells[place] for place in np.flatnonzero(np.isnan(values))]
    absent = {cell for cell in set(unread) if _word(cell) in MISSING or not _word(cell)}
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


def _word(cell: Cell) -> str:
    return "" if (word := str(cell).strip()) in ERROR_VALUES else word.lower()
