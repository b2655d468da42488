"""The paper's pricing game between two hotels, fitted to the bookings of Bodea, Ferguson and Garrow (2009).

They published the data in Manufacturing & Service Operations Management 11(2).
"""

from typing import Any, NamedTuple

import numpy as np

from ..._base.errors import InputError
from ..._base.tabular.cells import is_frame
from ..._base.tabular.options import ReadOptions
from ..._base.types import Floats, Ints
from ..contexts import Rows, with_constant
from ..distributions import Discrete
from ..game import Game
from ..payoffs import best_linear_fit
from .hotel_bookings import Bookings, read_bookings

ACTIONS = ("low rate", "high rate")
CONTEXT_NAMES = ("log_days_ahead", "nights", "party_size")
ROUNDS = 20_000
ROUNDING = 1e-9  # a rate that equals its room type's mean is not above it


class Encounters(NamedTuple):
    """Bookings as rounds of the game: context columns (n, 3), both actions (n,) and the payoff (n,)."""

    contexts: Floats
    rows: Ints
    columns: Ints
    payoffs: Floats


def hotel_pricing(
    row_file: Any,
    column_file: Any,
    *,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    sheet: str | int | None = None,
) -> Game:
    """The hotel game, fitted to your copy of two hotels' data. Its contexts are drawn from the bookings.

    Each hotel charges a low or a high rate. The payoff, in dollars a booking, is the column hotel's profit
    or minus the row hotel's, and is linear in ln(1 + days booked ahead), the nights and the party's size.

    Args:
        row_file, column_file: CSV files, workbooks or DataFrames. The paper has Hotel 2 and Hotel 4.
        encoding, delimiter, decimal, sheet: as for `games.read`; detected where not given.

    >>> rng = np.random.default_rng(0)
    >>> counts = "Number_of_Rooms", "Length_of_Stay", "Advance_Purchase", "Party_Size"
    >>> def bookings():
    ...     table = pd.DataFrame(rng.integers(1, 5, (300, 4)), columns=counts)
    ...     days = pd.Timestamp("2007-03-01") + pd.to_timedelta(rng.integers(40, size=300), "D")
    ...     sold = {"Purchased_Product": 1, "Purchased_Room_Type": "king"}
    ...     return table.assign(**sold, Check_In_Date=days, Nightly_Rate=rng.integers(90, 150, 300))
    >>> games.hotel_pricing(bookings(), bookings()).shape
    (2, 2)
    """
    reading = ReadOptions(encoding, delimiter, decimal, sheet)
    played = encounters(_read("row", row_file, reading), _read("column", column_file, reading))
    fits = [[_fit_cell(played, row, column) for column in range(2)] for row in range(2)]
    coefficients, noise_stds = ([[cell[part] for cell in row] for row in fits] for part in range(2))
    return _game(coefficients, noise_stds, Rows(played.contexts, CONTEXT_NAMES))


def fitted_hotel_pricing() -> Game:
    """Two hotels set rates, in dollars; fitted to the bookings of Bodea, Ferguson and Garrow (2009)."""
    coefficients = [
        [(-40.197, -5.431, 26.391, 8.242), (16.537, -13.298, 9.742, 4.752)],
        [(9.352, -3.363, -30.297, 7.985), (-5.333, -19.922, 16.426, -9.433)],
    ]
    # Independent histograms of the 629 bookings: each bin's mean, and its count.
    histograms = [
        Discrete([0, 0.69, 1.24, 1.81, 2.41, 3.08, 3.91, 5.28], [267, 66, 63, 85, 54, 42, 34, 18]),
        Discrete([1, 2, 3, 4, 5.78, 10.43, 29], [372, 111, 64, 43, 27, 7, 5]),
        Discrete([1, 2, 3, 4.27], [464, 145, 9, 11]),
    ]
    return _game(
        coefficients, [[46.6, 146.2], [92.5, 106.6]], dict(zip(CONTEXT_NAMES, histograms, strict=True))
    )


def encounters(row: Bookings, column: Bookings) -> Encounters:
    """Each booking beside the rival's action for its check-in date. Those without one drop out."""
    parts = []
    for own, rival, sign in ((row, column, -1), (column, row, 1)):
        rival_actions = _actions_on(own.check_in_days, rival)
        actions = (_is_high(_relative_rates(own)), rival_actions)[::-sign]
        contexts = np.column_stack([np.log1p(own.days_ahead.clip(min=0)), own.nights, own.party_sizes])
        parts.append([each[rival_actions >= 0] for each in (contexts, *actions, sign * _profits(own))])
    return Encounters(*map(np.concatenate, zip(*parts, strict=True)))


def _relative_rates(bookings: Bookings) -> Floats:
    """Each rate over its room type's mean."""
    kinds, rates = bookings.room_types, bookings.rates
    means = (np.bincount(kinds, rates) / np.bincount(kinds))[kinds]
    return np.divide(rates, means, out=np.ones_like(rates), where=means > 0)


def _is_high(relative_rates: Floats) -> Ints:
    return (relative_rates > 1 + ROUNDING).astype(np.int64)


def _actions_on(days: Ints, bookings: Bookings) -> Ints:
    """A hotel's action on each of these days, from its mean relative rate; −1 where it has no booking."""
    own_days, places = np.unique(bookings.check_in_days, return_inverse=True)
    actions = _is_high(np.bincount(places, _relative_rates(bookings)) / np.bincount(places))
    by_day = dict(zip(own_days, actions, strict=True))
    return np.array([by_day.get(day, -1) for day in days])


def _profits(bookings: Bookings) -> Floats:
    """The room type's lowest rate stands in for its cost."""
    costs = np.full(bookings.room_types.max() + 1, np.inf)
    np.minimum.at(costs, bookings.room_types, bookings.rates)
    return (bookings.rates - costs[bookings.room_types]) * bookings.rooms * bookings.nights


def _fit_cell(played: Encounters, row: int, column: int) -> tuple[Floats, float]:
    """One pair of actions' least-squares coefficients, and its residual standard deviation."""
    chosen = (played.rows == row) & (played.columns == column)
    design, payoffs = with_constant(played.contexts[chosen]), played.payoffs[chosen]
    count, size = design.shape
    rank = np.linalg.matrix_rank(design) if count else 0
    if count <= size or rank < np.linalg.matrix_rank(with_constant(played.contexts)):
        raise InputError(
            f"The {count} bookings with the row hotel at a {ACTIONS[row]} and the column hotel at a "
            f"{ACTIONS[column]} are too few or too alike to fit {size} coefficients. Give more bookings, on "
            "check-in dates that both hotels have."
        )
    coefficients = best_linear_fit(design, payoffs)
    residuals = payoffs - design @ coefficients
    return coefficients, float(np.sqrt(residuals @ residuals / (count - rank)))


def _read(side: str, source: Any, reading: ReadOptions) -> Bookings:
    try:
        return read_bookings(source, reading)
    except InputError as error:
        name = "table" if is_frame(source) else f"file {source}"
        raise InputError(f"Can't use the {side} hotel's {name}. {error}") from None


def _game(coefficients: Any, noise_stds: Any, contexts: Any) -> Game:
    return Game(
        coefficients,
        maximizer="column",
        noise=noise_stds,
        contexts=contexts,
        row_actions=ACTIONS,
        column_actions=ACTIONS,
        name="hotel-bookings",
        rounds=ROUNDS,
    )
