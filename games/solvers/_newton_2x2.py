"""Regularised equilibria of 2 × 2 games, which are common enough to deserve their own few lines.

With x and y the probabilities of the first actions, the fixed point is

    logit x = row_base + tilt × y,        logit y = column_base − tilt × x.
"""

import math

import numpy as np

from ..._base.jit import inlined, kernel
from ..._base.types import Floats

INTERIOR_STEPS, BRACKET_STEPS = 6, 200
LOWEST_ODDS = -200.0


@kernel
def solve_two_by_two(
    rewards: Floats,
    eta: Floats,
    smallest_eta: float,
    tolerance: float,
    from_nash: bool,
    last: Floats,
    x: Floats,
    y: Floats,
) -> int:
    """Fill in the strategies (n, 2) for the row's rewards (n, 2, 2). Returns the number of failures.

    `last` (n, 2) keeps x and y for the next call, or NaN where they were not found inside the square.
    """
    failures = 0
    for n in range(len(rewards)):
        a, b, c, d = rewards[n, 0, 0], rewards[n, 0, 1], rewards[n, 1, 0], rewards[n, 1, 1]
        payoff_range = max(a, b, c, d) - min(a, b, c, d)
        factor = 1 / max(eta[n], smallest_eta * payoff_range) if payoff_range > 0 else 0.0
        row_base, column_base, tilt = (b - d) * factor, (d - c) * factor, ((a - b) - (c - d)) * factor
        first_row, first_column = last[n, 0], last[n, 1]
        if from_nash or math.isnan(first_row):  # start where both players are indifferent
            first_row, first_column = column_base / tilt, -row_base / tilt
        first_row, first_column = _inside(first_row, first_column, row_base, column_base, tilt, tolerance)
        last[n, 0], last[n, 1] = first_row, first_column
        if math.isnan(first_row):
            first_row, first_column = _by_bracketing(row_base, column_base, tilt, tolerance)
        failures += math.isnan(first_row)
        x[n, 0], x[n, 1], y[n, 0], y[n, 1] = first_row, 1 - first_row, first_column, 1 - first_column
    return failures


@inlined
def _inside(
    x: float, y: float, row_base: float, column_base: float, tilt: float, tolerance: float
) -> tuple[float, float]:
    """Newton's method on (x, y). NaN if that leaves the square."""
    for _ in range(INTERIOR_STEPS):
        x_variance, y_variance = x * (1 - x), y * (1 - y)
        if not (x_variance > 0 and y_variance > 0):
            break
        p = math.log(x / (1 - x)) - row_base - tilt * y
        q = math.log(y / (1 - y)) - column_base + tilt * x
        inverse = 1 / (1 + tilt * tilt * x_variance * y_variance)
        x_move, y_move = (p + tilt * y_variance * q) * inverse, (q - tilt * x_variance * p) * inverse
        x, y = x - x_variance * x_move, y - y_variance * y_move
        if x_move * x_move + y_move * y_move <= tolerance:  # this bounds the residual that is left
            return x, y
    return np.nan, np.nan


@inlined
def _by_bracketing(row_base: float, column_base: float, tilt: float, tolerance: float) -> tuple[float, float]:
    """Newton's method on logit x alone. Its residual only rises, so bisection can catch a bad step."""
    low, high = row_base + min(tilt, 0.0), row_base + max(tilt, 0.0)
    odds, last_move = min(max(0.0, low), high), np.inf
    for _ in range(BRACKET_STEPS):
        x = _sigmoid(odds)
        y = _sigmoid(column_base - tilt * x)
        residual = odds - row_base - tilt * y
        low, high = (low, odds) if residual > 0 else (odds, high)
        move = residual / (1 + tilt * tilt * x * (1 - x) * y * (1 - y))
        if abs(residual) <= tolerance or min(abs(move), high - low) <= 1e-15 * (1 + abs(odds)):
            return x, y
        if not low <= odds - move <= high or abs(move) > last_move / 2:
            move = odds - (low + high) / 2
        odds, last_move = odds - move, abs(move)
    return np.nan, np.nan


@inlined
def _sigmoid(odds: float) -> float:
    return 1 / (1 + math.exp(-max(odds, LOWEST_ODDS)))
