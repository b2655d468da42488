"""A game from a labelled data set: each row is a context, and its hidden label picks the payoffs."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError
from .._base.formatting import listed
from .._base.types import Floats, Side
from .._base.validation import aligned, finite_array
from . import checks
from .contexts import Rows
from .game import Game


def from_classes(
    features: ArrayLike,
    labels: Iterable[Any],
    payoffs: ArrayLike | Mapping[Any, ArrayLike],
    *,
    maximizer: Side,
    **settings: Any,
) -> Game:
    """A game in which the players see a random row of `features`, and its hidden label picks the matrix.

    Players can't tell equal rows apart, so those share the mean of their labels' matrices. A context that is
    not in the table has the payoffs of the nearest row.

    Args:
        features: numbers (n, columns), as an array or a DataFrame.
        labels: each row's class, (n,).
        payoffs: a matrix (m, k) for each class, in a dict by label or in the labels' sorted order.
            DataFrames name the actions.
        maximizer: "row" or "column": the player who receives the payoff.
        settings: `noise`, `row_actions`, `column_actions`, `name` and `rounds`, as for `Game`.

    >>> tables = {"cat": [[1, 0], [0, 1]], "dog": [[3, 0], [0, 1]]}
    >>> games.from_classes([[0.1], [0.9]], ["cat", "dog"], tables, maximizer="row").value
    0.625
    """
    table = Rows(_numeric(features))
    given = np.asarray(labels if hasattr(labels, "shape") else list(labels), object)
    if given.shape != (len(table.rows),):
        raise InputError(
            f"labels must hold one for each of {len(table.rows):,} rows, not shape {given.shape}."
        )
    classes = _classes(given.tolist(), payoffs)
    matrices, names = _matrices(payoffs)
    if matrices.ndim != 3 or len(matrices) != len(classes):
        raise InputError(
            f"payoffs must be a matrix for each of {len(classes)} classes, not of shape {matrices.shape}."
        )
    lookup = _Lookup(table.rows, matrices[[classes[label] for label in given]])
    return Game(lookup, maximizer=maximizer, contexts=table, vectorized=True, **names | settings)


def _numeric(features: Any) -> Any:
    for name, column in features.items() if hasattr(features, "columns") else ():
        try:
            finite_array(f"The feature {name!r}", column)
        except InputError as error:
            raise InputError(
                f"{error} Fill any gaps, and encode categories with pandas.get_dummies."
            ) from error
    finite_array("features", features)
    return features


def _matrices(payoffs: Any) -> tuple[Floats, dict[str, Any]]:
    """The classes' matrices, and the actions' names. Labelled tables are put in the order of the first."""
    if not isinstance(payoffs, Mapping | list | tuple):
        return finite_array("payoffs", payoffs), {}
    tables = dict(payoffs) if isinstance(payoffs, Mapping) else dict(enumerate(payoffs))
    shapes = {label: finite_array(f"The payoffs of {label!r}", each).shape for label, each in tables.items()}
    if len(set(shapes.values())) > 1:
        sizes = [f"{shape} for {label!r}" for label, shape in shapes.items()]
        raise InputError(f"Every class needs payoffs of the same shape, not {listed(sizes)}.")
    named = {
        label: checks.action_names(each, *each.shape)
        for label, each in tables.items()
        if hasattr(each, "columns")
    }
    actions = next(iter(named.values()), ())
    for label, own in named.items():
        if list(map(set, own)) != list(map(set, actions)):
            raise InputError(
                f"The payoffs of {label!r} name other actions than those of {next(iter(named))!r}."
            )
    matrices = finite_array("payoffs", [np.asarray(aligned(each, *actions)) for each in tables.values()])
    return matrices, dict(zip(("row_actions", "column_actions"), actions, strict=False))


def _classes(labels: list[Any], payoffs: Any) -> dict[Any, int]:
    """Each class's place among the matrices."""
    if missing := [place for place, label in enumerate(labels) if str(label) in ("None", "nan", "<NA>")]:
        raise InputError(
            f"Row {missing[0]} (from 0) has no label. Leave out such rows, or give them a class."
        )
    if not isinstance(payoffs, Mapping):
        if len({isinstance(label, str) for label in labels}) > 1:
            raise InputError("The labels mix text and numbers, so give the payoffs in a dict by label.")
        return {label: place for place, label in enumerate(sorted(set(labels)))}
    if lacking := [repr(label) for label in dict.fromkeys(labels) if label not in payoffs]:
        raise InputError(f"payoffs has no matrix for the labels {listed(lacking)}.")
    return {label: place for place, label in enumerate(payoffs)}


class _Lookup:
    """From contexts (n, d) to the mean payoffs (n, m, k) of the table's rows."""

    def __init__(self, rows: Floats, matrices: Floats) -> None:
        _, first, places = np.unique(_keys(rows), return_index=True, return_inverse=True)
        self._rows, self._means = rows[first], np.zeros((len(first), *matrices.shape[1:]))
        self._keys = _keys(self._rows)
        np.add.at(self._means, places, matrices / np.bincount(places)[places, None, None])

    def __call__(self, contexts: Floats) -> Floats:
        values = contexts[:, 1:]
        places = np.searchsorted(self._keys, _keys(values)).clip(max=len(self._keys) - 1)
        for other in np.flatnonzero((self._rows[places] != values).any(axis=1)):
            places[other] = ((self._rows - values[other]) ** 2).sum(axis=1).argmin()
        return self._means[places]


def _keys(rows: Floats) -> np.ndarray:
    """Each row as one sortable value. Adding 0 makes −0 the same as 0."""
    return np.ascontiguousarray(rows + 0.0).view(f"S{8 * rows.shape[1]}")[:, 0]
