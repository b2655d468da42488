"""Turning what users pass as payoffs, strategies and sides into checked values."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.types import SIDES, Floats
from .._base.validation import finite_array, labels

MAX_ACTIONS = 2_000
PROBABILITY_TOLERANCE = 1e-5  # a float32 softmax sums to 1 this closely


def row_sign(maximizer: Any) -> float:
    """The factor that turns a payoff into the row player's reward."""
    if not isinstance(maximizer, str) or maximizer not in SIDES:
        raise InputError(
            f"maximizer must be 'row' or 'column' (the player who receives the payoff), not {maximizer!r}."
        )
    return 1.0 if maximizer == "row" else -1.0


def payoff_matrices(payoffs: Any) -> Floats:
    """One checked matrix (m, k), or a stack of them (n, m, k)."""
    array = finite_array("payoffs", payoffs)
    if array.ndim not in (2, 3):
        raise InputError(f"payoffs must be a matrix (m, k) or a stack (n, m, k), not of shape {array.shape}.")
    check_size(*array.shape[-2:])
    return array


def check_size(rows: int, columns: int) -> None:
    if max(rows, columns) > MAX_ACTIONS:
        raise InputError(f"The game is {rows:,} × {columns:,}; the limit is {MAX_ACTIONS:,} actions a side.")


def strategies(name: str, values: Any, actions: int) -> Floats:
    """One checked probability vector (actions,), or a stack of them."""
    array = finite_array(name, values)
    if array.shape[-1:] != (actions,):
        raise InputError(f"{name} must hold {actions} probabilities, one an action, not shape {array.shape}.")
    wrong = (array.min(axis=-1) < -1e-12) | (np.abs(array.sum(axis=-1) - 1) > PROBABILITY_TOLERANCE)
    if wrong.any():
        first = array.reshape(-1, actions)[np.argmax(wrong)]
        raise InputError(
            f"{name} must be probabilities, none negative and summing to 1, "
            f"not {np.array2string(first, threshold=12)} (sum {first.sum():g})."
        )
    array = np.maximum(array, 0.0)
    return array / array.sum(axis=-1, keepdims=True)


def action_names(
    payoffs: Any, m: int, k: int, rows: Iterable[Any] | None = None, columns: Iterable[Any] | None = None
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """Both players' action names: the given ones, else a DataFrame's labels, else 0, 1, …"""
    if hasattr(payoffs, "columns"):
        rows = payoffs.index if rows is None else rows
        columns = payoffs.columns if columns is None else columns
    return labels("row_actions", rows, m), labels("column_actions", columns, k)
