"""A context as people name it with at=: by position or by name, with text for numbers and for levels."""

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .errors import InputError, unknown
from .tabular.labels import folded
from .tabular.numbers import is_number, parse_number
from .tabular.options import quoted
from .types import Floats
from .validation import finite_array


@dataclass(frozen=True)
class ContextTerms:
    """The entries of a context after its constant.

    A numeric column has one term. A category has a 0/1 term, such as foot=right, for each level but its
    first, whose name is in `first_levels` where it is known.
    """

    names: Sequence[str]
    first_levels: Mapping[str, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys([*(name.partition("=")[0] for name in self.names), *self.first_levels]))

    def read(self, at: Any) -> Floats:
        """The terms' values, (terms,) or (n, terms). Numbers by position are those values themselves."""
        wanted = "no values, as this game has no context"
        if self.names:
            wanted = f"one value for each of {', '.join(self.names)}"
        if at is None and self.names:
            raise InputError(f"The payoffs depend on a context. Name one with at= (--at): {wanted}.")
        if isinstance(at, list | tuple) and at and all(isinstance(each, str) for each in at):
            at = self._from_texts(at)
        at = self.by_labels(at)
        if isinstance(at, Mapping):
            at = self._in_order(at)
        if at is None or (not self.names and np.size(at) == 0):
            return np.empty(0)
        values = np.atleast_1d(finite_array("The context", at))
        if values.shape[-1] == len(self.names) + 1 and (values[..., 0] == 1).all():
            values = values[..., 1:]
        if values.ndim > 2 or values.shape[-1] != len(self.names):
            raise InputError(
                f"The context needs {wanted}, not {values.tolist() if values.size < 10 else values.shape}."
            )
        return values

    def read_one(self, at: Any) -> Floats:
        """Like `read`, where a stack won't do."""
        values = self.read(at)
        if values.ndim > 1:
            raise InputError(f"Name one context at a time, not {len(values)}.")
        return values

    def by_labels(self, at: Any) -> Any:
        """A Series or a DataFrame whose labels name every column is read by them, and not by position."""
        given = list(at.axes[-1]) if hasattr(at, "iloc") and self.names else []
        for names in (self.names, self.columns):
            kept = [label for label in given if _spelling(str(label), names)]
            if kept and len(kept) == len(names):
                if at.ndim == 1:
                    return at[kept].to_dict()
                return [self._in_order(row) for row in at[kept].to_dict("records")]
        return at

    def _from_texts(self, texts: Sequence[str]) -> list[float] | dict[str, Any]:
        if len(texts) != len(self.columns) or (len(texts) == len(self.names) and all(map(is_number, texts))):
            return [_number("The context", each) for each in texts]
        return by_name(self.columns, texts)

    def _in_order(self, at: Mapping[Any, Any]) -> list[Any]:
        found: dict[str, Any] = {}
        for key, value in at.items():
            terms = self._terms(str(key), value)
            if twice := terms.keys() & found.keys():
                raise InputError(f"The context gives {min(twice)} twice. Name each column once.")
            found |= terms
        if len(found) < len(self.names):
            raise _incomplete(self.columns)
        return [found[name] for name in self.names]

    def _terms(self, key: str, value: Any) -> dict[str, Any]:
        """What one column's value says of its terms."""
        if (name := _spelling(key, self.names)) is not None:
            return {name: _number(name, value)}
        if (column := _spelling(key, self.columns)) is None:
            raise unknown("context column", key, self.columns)
        prefix, first = f"{column}=", self.first_levels.get(column)
        levels = {name: name.removeprefix(prefix) for name in self.names if name.startswith(prefix)}
        known = [*([] if first is None else [first]), *levels.values()]
        if (level := _spelling(str(value), known)) is None:
            if first is not None:
                raise unknown(f"level of {column}:", value, known)
            warnings.warn(
                f"Took {key}={value} for the first level, as it is none of {', '.join(levels)}.", stacklevel=2
            )
        return {name: float(each == level) for name, each in levels.items()}


def by_name(columns: Sequence[str], values: Any) -> dict[str, Any]:
    """One value a column, given by position and perhaps after the constant 1, as a dict."""
    given = np.atleast_1d(np.array(values, dtype=object)).tolist()
    if len(given) == len(columns) + 1 and given[0] == 1:
        given = given[1:]
    if len(given) != len(columns):
        raise _incomplete(columns)
    return dict(zip(columns, given, strict=True))


def _incomplete(columns: Sequence[str]) -> InputError:
    return InputError(f"The context needs one value for each of {', '.join(columns)}.")


def _spelling(text: str, names: Sequence[str]) -> str | None:
    """The name that `text` is, or else the one that differs from it only in case and spacing."""
    return text if text in names else next((name for name in names if folded(name) == folded(text)), None)


def _number(name: str, value: Any) -> Any:
    if not isinstance(value, str):
        return value
    if math.isnan(found := parse_number(value)):
        raise InputError(f"{name} needs a number, not {quoted(value)}. Write it as 2.5,1 or z1=2.5,z2=1.")
    return found
