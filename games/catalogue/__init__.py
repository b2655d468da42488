"""The games that have a name."""

from collections.abc import Callable
from typing import Any

from ..._base.errors import InputError, unknown
from ..._base.specs import build, format_settings, parse_settings
from ..game import Game
from . import classics, hotel, paper_games, random_games, suites

CATALOGUE: dict[str, Callable[..., Game]] = {
    "matrix-2x2": paper_games.matrix_2x2,
    "matrix-4x4": paper_games.matrix_4x4,
    "contextual-2x2": paper_games.contextual_2x2,
    "contextual-4x4": paper_games.contextual_4x4,
    "logistic-2x2": paper_games.logistic_2x2,
    "hotel-pricing": hotel.fitted_hotel_pricing,
    "rock-paper-scissors": classics.rock_paper_scissors,
    "matching-pennies": classics.matching_pennies,
    "penalty-kicks": classics.penalty_kicks,
    "oneill": classics.oneill,
    "blotto": classics.blotto,
    "random": random_games.random,
    "random-nonlinear": random_games.random_nonlinear,
}


def names() -> list[str]:
    """The names that `get` knows.

    >>> games.names()[:2]
    ['matrix-2x2', 'matrix-4x4']
    """
    return list(CATALOGUE)


def get(name: str, **settings: Any) -> Game:
    """A game of the catalogue, such as `get("contextual-2x2")` or `get("blotto", soldiers=10)`.

    Settings may also follow the name, as in "random:rows=5,contexts=2". Every game takes `noise`.
    A suite's game is named as "core/high-noise".

    >>> games.get("blotto", soldiers=3).shape
    (10, 10)
    """
    key, written = parse_settings(name)
    if key not in CATALOGUE and not suites.names_a_suites_game(key):
        raise unknown("game", key, CATALOGUE)
    make = CATALOGUE.get(key, lambda: suites.suites_game(key))
    settings = written | settings
    game = build(key, make, {each: settings[each] for each in settings.keys() - {"noise"}})
    game.name = format_settings(key, settings)
    return game.with_noise(settings["noise"]) if "noise" in settings else game


def as_game(game: Game | str) -> Game:
    """The game itself, or the one of that name."""
    if isinstance(game, str):
        return get(game)
    if not isinstance(game, Game):
        raise InputError(
            f"Expected a Game or a catalogue name, not {type(game).__name__}. "
            "Use games.Game(payoffs, maximizer=…) for a matrix and games.read(path, …) for a file."
        )
    return game
