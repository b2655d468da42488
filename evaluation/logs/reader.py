"""From a file or a DataFrame to a log's usable rows, as arrays."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.memory import require_memory
from ..._base.tabular.excel_reader import UNSAVED_FORMULA
from ..._base.tabular.options import ReadOptions, flag, quoted
from ..._base.tabular.records import Column, Records
from ..._base.types import Floats, Ints
from ...games.contexts import MAX_COLUMNS
from .design_matrix import ContextColumn
from .log import Log
from .numeric_columns import context_numbers, payoff_numbers
from .row_filter import Names, RowFilter, skipped_rows

SIDES = "row", "column"
MAX_ACTIONS = 200
BYTES_AN_ENTRY = 300  # of the cells' d × d matrices: the fit, its working copies and its saved text


class Roles(NamedTuple):
    """The names of the columns that hold each part of an encounter. One that is None is not in the log."""

    row: Any
    column: Any
    payoff: Any
    row_probability: Any = None
    column_probability: Any = None
    cluster: Any = None
    context: Sequence[Any] = ()
    categorical: Sequence[Any] = ()


class Reading(NamedTuple):
    """A log, the rows that were left out of it, and each role's column as the file spells it."""

    log: Log
    skipped: list[dict[str, Any]]
    headings: dict[str, str]


def read_log(
    source: Any, roles: Roles, reading: ReadOptions, maximizer: str, actions: Sequence[Iterable[Any] | None]
) -> Reading:
    """The log in `source`. `actions` holds each side's declared actions, or None."""
    columns, contexts = _columns(source, roles, reading)
    row_filter = RowFilter(columns["row"].row_numbers)
    fix = "It is probably continuous: group its values into a few actions, or make it a context."
    sides = [Names(columns[side], row_filter, MAX_ACTIONS, fix) for side in SIDES]
    payoffs = row_filter.numbers(columns["payoff"], payoff_numbers(columns["payoff"]))
    chances = {side: columns[role] for side in SIDES if (role := f"{side}_probability") in columns}
    probabilities = {side: row_filter.probabilities(each) for side, each in chances.items()}
    clusters = row_filter.names(columns["cluster"])[0] if "cluster" in columns else None
    read = [(each.name, _read_context(each, forced, row_filter)) for each, forced in contexts]
    if not (kept := row_filter.kept).any():
        raise _nothing_to_use(row_filter, columns["payoff"], payoffs)
    (rows, row_actions), (replies, column_actions) = map(Names.in_use, sides, actions)
    described = [_describe(name, values, row_filter) for name, values in read]
    log = Log(
        columns["row"].row_numbers[kept],
        rows,
        replies,
        payoffs[kept],
        np.ones(kept.sum()),
        None if clusters is None else _numbered(clusters[kept], columns["cluster"].name),
        {side: each[kept] for side, each in probabilities.items()},
        [values for _, values in described],
        [each for each, _ in described],
        row_actions,
        column_actions,
        maximizer,
    )
    _check_size(log)
    return Reading(log, row_filter.skipped, {role: each.name for role, each in columns.items()})


def _numbered(clusters: Ints, name: str) -> Ints:
    used, numbers = np.unique(clusters, return_inverse=True)
    if len(used) < 2:
        raise InputError(
            f"Column {quoted(name)} has one value, and intervals need several clusters. "
            f"Name another with {flag('cluster')}, or leave it out."
        )
    return numbers


def _nothing_to_use(row_filter: RowFilter, payoff: Column, payoffs: Floats) -> InputError:
    found = f"Skipped {skipped_rows(row_filter.skipped)}" if row_filter.skipped else "It has only a header"
    fix = "Check the file and the columns' names."
    if any(str(cell).startswith("=") for cell in payoff.cells):
        fix = UNSAVED_FORMULA
    elif np.isnan(payoffs).all() and not payoff.empty().all():
        fix = (
            f"Check {flag('payoff')}, or write its outcomes as numbers, such as 1 for a win and 0 for a loss."
        )
    return InputError(f"The log has no row to use. {found}. {fix}")


def _columns(
    source: Any, roles: Roles, reading: ReadOptions
) -> tuple[dict[str, Column], list[tuple[Column, bool]]]:
    """The column of each single role; then each context, and whether it is declared categorical."""
    main = {role: name for role, name in roles._asdict().items() if name is not None}
    named = [*main.pop("context"), *main.pop("categorical")]
    table = Records(source, reading, expected=map(str, [*main.values(), *named]))
    forced = {table.position(name): name for name in roles.categorical}
    contexts = {table.position(name): name for name in roles.context} | forced
    if len(contexts) > MAX_COLUMNS:
        raise InputError(f"{len(contexts):,} context columns are named; the limit is {MAX_COLUMNS}.")
    places = [*(table.position(name) for role, name in main.items() if role != "cluster"), *contexts]
    place, times = Counter(places).most_common(1)[0]
    if times > 1:
        raise InputError(f"Column {quoted(table.header[place])} is named for two roles. Give each its own.")
    found = table.columns([*main.values(), *contexts.values()])
    return dict(zip(main, found, strict=False)), list(
        zip(found[len(main) :], (at in forced for at in contexts), strict=True)
    )


def _read_context(column: Column, categorical: bool, row_filter: RowFilter) -> Names | Floats:
    if not (categorical or column.categorical) and (values := context_numbers(column)) is not None:
        return row_filter.numbers(column, values)
    fix = "As categories, each takes a context column. Group them, give them as numbers, or leave it out."
    return Names(column, row_filter, MAX_COLUMNS + 1, fix)


def _describe(name: str, read: Names | Floats, row_filter: RowFilter) -> tuple[ContextColumn, Floats | Ints]:
    if isinstance(read, Names):
        positions, levels = read.in_use()
        return ContextColumn(name, levels=levels), positions
    values = read[row_filter.kept]
    return ContextColumn(name, range=(float(values.min()), float(values.max()))), values


def _check_size(log: Log) -> None:
    m, k, d = log.shape
    if d - 1 > MAX_COLUMNS:
        widest = max(log.context_columns, key=lambda column: len(column.levels))
        raise InputError(
            f"The context has {d - 1:,} columns once its categories are encoded; the limit is {MAX_COLUMNS}. "
            f"Group the {len(widest.levels)} levels of {quoted(widest.name)}, or name fewer with "
            f"{flag('context')}."
        )
    require_memory(
        f"A model of {m} × {k} actions and {d - 1} context columns, on {len(log):,} rows,",
        BYTES_AN_ENTRY * m * k * d * d + 5 * 8 * len(log) * d,
        "Use fewer actions, context columns or levels",
    )
