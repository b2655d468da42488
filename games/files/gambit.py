"""Gambit's strategic-form files, with a list of payoffs or with a list of outcomes."""

import math
import re
import warnings
from collections import Counter
from collections.abc import Sequence

import numpy as np

from ..._base.errors import InputError
from ..._base.formatting import listed
from ..._base.tabular.numbers import parse_number, parse_numbers
from ..._base.tabular.options import quoted
from ..._base.types import Floats
from ..._base.validation import finite_array
from ..checks import MAX_ACTIONS, check_size
from ..game import Game
from .charts import Matrix

_TOKEN = re.compile(r'"(?:[^"\\]|\\.)*+"|[{}"]|[^\s{}",]+', re.DOTALL)
SUM_TOLERANCE = 1e-12  # of the largest payoff


class _Tokens:
    """Braces, quoted texts and words, taken one at a time. The next is "" at the end."""

    def __init__(self, text: str) -> None:
        self._text, self._matches = text, _TOKEN.finditer(text)
        self.next, self._place = "", 0
        self.take()

    def take(self) -> str:
        taken, found = self.next, next(self._matches, None)
        self.next, self._place = (found[0], found.start()) if found else ("", len(self._text))
        return taken

    def error(self, wanted: str) -> InputError:
        line = self._text.count("\n", 0, self._place) + 1
        found = quoted(self.next) if self.next else "the end of the file"
        return InputError(f"Line {line} is not in Gambit's .nfg format: expected {wanted}, found {found}.")

    def expect(self, *choices: str) -> None:
        if self.next not in choices:
            raise self.error(" or ".join(choices))
        self.take()

    def at_text(self) -> bool:
        return len(self.next) > 1 and self.next.startswith('"')

    def text(self) -> str:
        if not self.at_text():
            raise self.error("a name in quotation marks")
        return re.sub(r'\\(["\\])', r"\1", self.take()[1:-1])

    def texts(self) -> list[str]:
        self.expect("{")
        found = []
        while self.next != "}":
            found.append(self.text())
        self.take()
        return found

    def count(self, low: int, high: float, wanted: str) -> int:
        if not (self.next.isdecimal() and len(self.next) < 16 and low <= int(self.next) <= high):
            raise self.error(wanted)
        return int(self.take())

    def payoff(self) -> float:
        if math.isnan(value := parse_number(self.next)):
            raise self.error("a payoff")
        self.take()
        return value

    def remaining_payoffs(self) -> Floats:
        values = parse_numbers(self._text[self._place :].replace(",", " ").split(), ".")
        while np.isnan(values).any():  # go slowly, to the fault and its line
            self.payoff()
        return values


def from_nfg(text: str) -> Matrix:
    """Player 1's payoffs in a two-player constant-sum game. Player 1 chooses the row, and maximises."""
    tokens = _Tokens(text)
    for choices in ("NFG",), ("1",), ("R", "D"):
        tokens.expect(*choices)
    tokens.text()
    if (players := len(tokens.texts())) != 2:
        raise InputError(f"The game has {players} players, and only two-player games can be solved here.")
    tokens.expect("{")
    rows, columns = _strategies(tokens), _strategies(tokens)
    tokens.expect("}")
    if tokens.at_text():
        tokens.take()  # a comment
    m, k = len(rows), len(columns)
    check_size(m, k)
    listed = _by_outcome(tokens) if tokens.next == "{" else tokens.remaining_payoffs()
    if listed.size != 2 * m * k:
        raise InputError(f"A {m} × {k} game needs {2 * m * k:,} payoffs, but the file gives {listed.size:,}.")
    first, second = listed.reshape(k, m, 2).T  # player 1's strategy changes fastest
    _check_constant_sum(first, second, rows, columns)
    return Matrix(first, rows, columns)


def _strategies(tokens: _Tokens) -> list[str]:
    """One player's strategies. Gambit allows empty and repeated names."""
    if tokens.next != "{":
        count = tokens.count(1, math.inf, "a player's strategies or their number")
        if count > MAX_ACTIONS:
            raise InputError(
                f"A player has {count:,} strategies; the limit is {MAX_ACTIONS:,} actions a side."
            )
        return [str(number + 1) for number in range(count)]
    names = tokens.texts()
    if not names:
        raise InputError("A player has no strategies. Give each at least one.")
    return _distinct(names)


def _distinct(names: list[str]) -> list[str]:
    """Empty and repeated names gain their number, more than once if another has that name."""
    times = Counter(names)
    taken, found = {name for name in names if name and times[name] == 1}, []
    for number, name in enumerate(names, 1):
        if not name or times[name] > 1:
            name = f"{name} {number}".strip()
            while name in taken:
                name += f"_{number}"
            taken.add(name)
        found.append(name)
    return found


def _by_outcome(tokens: _Tokens) -> Floats:
    outcomes = [(0.0, 0.0)]  # outcome 0 pays nothing
    tokens.expect("{")
    while tokens.next != "}":
        tokens.expect("{", "}")
        tokens.text()
        outcomes.append((tokens.payoff(), tokens.payoff()))
        tokens.expect("}")
    tokens.take()
    chosen = []
    while tokens.next:
        chosen.append(tokens.count(0, len(outcomes) - 1, f"an outcome's number up to {len(outcomes) - 1}"))
    return np.array(outcomes)[chosen]


def _check_constant_sum(first: Floats, second: Floats, rows: list[str], columns: list[str]) -> None:
    sums = finite_array("The payoffs", first) + finite_array("The payoffs", second)
    if np.ptp(sums) > SUM_TOLERANCE * np.abs(first).max():
        extremes = (np.unravel_index(place, sums.shape) for place in (sums.argmin(), sums.argmax()))
        low, high = (f"{sums[i, j]:.12g} at ({rows[i]}, {columns[j]})" for i, j in extremes)
        raise InputError(
            f"The game is general-sum, not constant-sum: the two payoffs add up to {low} but to {high}. "
            "Only games in which one player's gain is the other's loss can be solved here."
        )


def nfg_text(game: Game, rewards: Floats) -> str:
    """A matrix game in the payoff form, where `rewards` (m, k) are the row player's."""
    strategies = [
        "{ " + " ".join(map(_quote, _labels(names))) + " }"
        for names in (game.row_actions, game.column_actions)
    ]
    lines = [
        f'NFG 1 R {_quote(_label(game.name))} {{ "row" "column" }}',
        "{ " + "\n".join(strategies) + " }",
        '""',
        "",
    ]
    lines += (" ".join(f"{_decimal(each)} {_decimal(-each)}" for each in column) for column in rewards.T)
    return "\n".join(lines) + "\n"


def _labels(names: Sequence[str]) -> list[str]:
    labels = _distinct(list(map(_label, names)))
    if changed := [
        f"{quoted(old)} as {quoted(new)}" for old, new in zip(names, labels, strict=True) if old != new
    ]:
        warnings.warn(f"Gambit can't hold every name, so this file has {listed(changed)}.", stacklevel=2)
    return labels


def _label(name: str) -> str:
    """Gambit takes only single spaces between words, and misreads a backslash before another or a quote."""
    spaced = " ".join(re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", name).split())
    return re.sub(r'\\(?=["\\]|$)', "/", spaced)


def _quote(label: str) -> str:
    return '"' + label.replace('"', '\\"') + '"'


def _decimal(value: float) -> str:
    return np.format_float_positional(value + 0.0, trim="-")
