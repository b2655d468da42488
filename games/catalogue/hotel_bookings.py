"""One hotel's file of Bodea, Ferguson and Garrow (2009), which has a row for each product offered."""

import re
from dataclasses import replace
from datetime import date, datetime
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.tabular.columns import Cells, Column
from ..._base.tabular.labels import folded
from ..._base.tabular.options import ReadOptions, quoted
from ..._base.tabular.records import Records
from ..._base.types import Floats, Ints

PURCHASED, ROOM_TYPE, CHECK_IN = "Purchased_Product", "Purchased_Room_Type", "Check_In_Date"
NUMBERS = ("Nightly_Rate", "Number_of_Rooms", "Length_of_Stay", "Advance_Purchase", "Party_Size")
COLUMNS = (PURCHASED, ROOM_TYPE, CHECK_IN, *NUMBERS)
DATE_FORMATS = ("%Y%m%d", "%Y-%m-%d", "%m-%d-%Y", "%d-%m-%Y", "%d-%b-%Y", "%b-%d-%Y")
_TIME = re.compile(r"[ t]\d\d?:\d\d.*")


class Bookings(NamedTuple):
    """The products that were bought. Each field is (n,); room types and days are numbered."""

    room_types: Ints
    check_in_days: Ints
    rates: Floats
    rooms: Floats
    nights: Floats
    days_ahead: Floats
    party_sizes: Floats


def read_bookings(source: Any, reading: ReadOptions) -> Bookings:
    """The bookings in a file or a DataFrame."""
    table = Records(source, reading, expected=[*COLUMNS, *map(_words, COLUMNS)])
    header = {_words(name): name for name in table.header}
    if missing := [name for name in COLUMNS if _words(name) not in header]:
        raise InputError(
            f"The header lacks {', '.join(missing)}. A hotel's table needs the columns {', '.join(COLUMNS)}."
        )
    purchased, *others = table.columns([header[_words(name)] for name in COLUMNS])
    flags = purchased.numbers()
    _require(purchased, np.isin(flags, (0, 1)) | np.all([each.empty() for each in others], axis=0), "0 or 1")
    if not (bought := np.flatnonzero(flags == 1)).size:
        raise InputError(f"No row has {PURCHASED} = 1, so there are no bookings to fit.")
    room_type, check_in, *numeric = (_subset(column, bought) for column in others)
    _require(room_type, ~room_type.empty(), "a name")
    rates, *counts = map(_numbers, numeric)
    _require(numeric[0], rates >= 0, "a rate of 0 or more")
    return Bookings(room_type.names()[0], _days(check_in), rates, *counts)


def _words(name: str) -> str:
    return folded(name).replace("_", " ")


def _subset(column: Column, rows: Ints) -> Column:
    return replace(
        column, cells=Cells.of([column.cells.at(row) for row in rows]), row_numbers=column.row_numbers[rows]
    )


def _numbers(column: Column) -> Floats:
    values = column.numbers()
    _require(column, np.isfinite(values), "a number")
    return values


def _require(column: Column, good: Any, wanted: str) -> None:
    if not good.all():
        row = int(np.argmin(good))
        raise InputError(
            f"Row {column.row_numbers[row]:,} has {quoted(column.cells.at(row))} under {column.name}, "
            f"which needs {wanted}. Correct the cell or delete the row."
        )


def _days(column: Column) -> Ints:
    """The dates as day numbers, in the one format that fits them all."""
    texts = [_date_text(folded(column.cells.distinct[place])) for place in column.cells.places]
    readings = np.array([[_day(text, form) for text in texts] for form in DATE_FORMATS])
    known = readings > 0
    _require(column, known[known.sum(axis=1).argmax()], "dates in one form, such as 20070331 or 2007-03-31")
    first, *others = readings[known.all(axis=1)]
    if any((first != other).any() for other in others):
        raise InputError(
            f"Dates such as {quoted(column.cells.at(0))} under {column.name} could have the day or the month "
            "first. Write them as 2007-03-31."
        )
    return first


def _date_text(text: str) -> str:
    """Without a time, and with dashes between the parts. A spreadsheet may show 20070331 as 20,070,331."""
    text = re.sub(r"[/., ']+", "-", _TIME.sub("", text))
    return text.replace("-", "") if re.fullmatch(r"\d\d-\d{3}-\d{3}", text) else text


def _day(text: str, form: str) -> int:
    try:
        return date.toordinal(datetime.strptime(text, form))
    except ValueError:
        return 0
