"""How an observed payoff scatters around its mean."""

import math
from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError, unknown
from .._base.specs import build, parse_settings, parse_value
from .._base.types import Floats, Ints
from .._base.validation import finite_array, number


class Noise(ABC):
    """How an observed payoff scatters around its mean. Subclass it for noise of your own.

    A round's random number is drawn before the actions are known, so that compared agents meet the same
    ones (common random numbers). The payoffs that it gives must average to the cell's mean.

    >>> class Jitter(games.Noise):
    ...     def draw(self, rng, rounds):
    ...         return rng.uniform(-1, 1, rounds)
    ...
    ...     def observe(self, means, cells, luck):
    ...         return means + luck
    ...
    ...     def payoff_range(self, matrices):
    ...         return float(matrices.min()) - 1, float(matrices.max()) + 1
    >>> games.get("oneill", noise=Jitter()).payoff_range
    (-2.0, 2.0)
    """

    @abstractmethod
    def draw(self, rng: np.random.Generator, rounds: int) -> Floats:
        """One random number from `rng` for each of the next rounds, (rounds,)."""

    @abstractmethod
    def observe(self, means: Floats, cells: Ints | int, luck: Floats) -> Floats:
        """The payoffs seen in `cells` (numbered row by row), from their `means` and the draws, `luck`."""

    @abstractmethod
    def payoff_range(self, matrices: Floats) -> tuple[float, float]:
        """Roughly the lowest and highest payoff seen. Raises if these means don't suit the noise."""

    def describe(self) -> dict[str, Any]:
        """The "kind" and its settings, as JSON data for reports and saved results."""
        return {"kind": type(self).__name__}

    def __repr__(self) -> str:
        shown = (f"{key}={_shown(value)}" for key, value in self.describe().items() if key != "kind")
        return f"{type(self).__name__}({', '.join(shown)})"


def _shown(setting: Any) -> str:
    return "per cell" if np.ndim(setting) else f"{setting:g}" if isinstance(setting, float) else str(setting)


class Gaussian(Noise):
    """Normal noise. `spread` is its standard deviation: one number, or one a cell (m, k).

    >>> games.Game([[1, 0], [0, 1]], maximizer="row", noise=games.Gaussian(0.5)).payoff_range
    (-1.5, 2.5)
    """

    def __init__(self, spread: ArrayLike) -> None:
        self.spread = finite_array("noise", spread)
        if self.spread.min() < 0:
            raise InputError(f"noise is a standard deviation and can't be negative: {self.spread.min():g}.")

    def draw(self, rng: np.random.Generator, rounds: int) -> Floats:
        return rng.standard_normal(rounds)

    def observe(self, means: Floats, cells: Ints | int, luck: Floats) -> Floats:
        return means + luck * (self.spread.take(cells) if self.spread.ndim else self.spread)

    def payoff_range(self, matrices: Floats) -> tuple[float, float]:
        if self.spread.shape not in ((), matrices.shape[-2:]):
            raise InputError(
                f"noise must be one number or one a cell {matrices.shape[-2:]}, not {self.spread.shape}."
            )
        margin = 3 * float(self.spread.max())
        return float(matrices.min()) - margin, float(matrices.max()) + margin

    def describe(self) -> dict[str, Any]:
        return {"kind": "gaussian", "spread": self.spread.tolist()}


class StudentT(Gaussian):
    """Heavy-tailed noise: Student's t with `df` > 2, scaled to the standard deviation `spread`.

    >>> games.get("oneill", noise=games.StudentT(0.3, df=4)).noise
    StudentT(spread=0.3, df=4)
    """

    def __init__(self, spread: ArrayLike, df: float = 3.0) -> None:
        super().__init__(spread)
        self.df = number("df", df)
        if self.df <= 2:
            raise InputError(f"df must be above 2 for the noise to have a standard deviation, not {df!r}.")

    def draw(self, rng: np.random.Generator, rounds: int) -> Floats:
        return rng.standard_t(self.df, rounds) * math.sqrt(1 - 2 / self.df)

    def describe(self) -> dict[str, Any]:
        return super().describe() | {"kind": "student-t", "df": self.df}


class Bernoulli(Noise):
    """Win or lose: the payoff is `high` or `low`, with the chances that give the cell's mean.

    >>> games.Game([[0.6, 0.9], [0.9, 0.7]], maximizer="row", noise=games.Bernoulli()).payoff_range
    (0.0, 1.0)
    """

    def __init__(self, low: float = 0.0, high: float = 1.0) -> None:
        self.low, self.high = number("low", low), number("high", high)
        if self.low >= self.high:
            raise InputError(f"low must be below high, but they are {low!r} and {high!r}.")

    def draw(self, rng: np.random.Generator, rounds: int) -> Floats:
        return rng.uniform(self.low, self.high, rounds)

    def observe(self, means: Floats, cells: Ints | int, luck: Floats) -> Floats:
        return np.where(luck < means, self.high, self.low)

    def payoff_range(self, matrices: Floats) -> tuple[float, float]:
        slack = 1e-9 * (self.high - self.low)
        if matrices.min() < self.low - slack or matrices.max() > self.high + slack:
            raise InputError(
                f"Win-or-lose payoffs of {self.low:g} or {self.high:g} need means between those two, but the "
                f"game's run from {matrices.min():g} to {matrices.max():g}. Set the noise's low and high."
            )
        return self.low, self.high

    def describe(self) -> dict[str, Any]:
        return {"kind": "bernoulli", "low": self.low, "high": self.high}


KINDS = {"gaussian": Gaussian, "student-t": StudentT, "bernoulli": Bernoulli}


def as_noise(noise: Any) -> Noise:
    """A `Noise` from itself, a standard deviation, or text such as "student-t:spread=0.1,df=4"."""
    if isinstance(noise, Noise):
        return noise
    if not isinstance(noise, str):
        return Gaussian(noise)
    name, settings = parse_settings(noise)
    if isinstance(std := parse_value(name), int | float):
        return Gaussian(std)
    if name not in KINDS:
        raise InputError(f"noise must be a standard deviation or a kind. {unknown('kind', name, KINDS)}")
    return build(name, KINDS[name], settings)
