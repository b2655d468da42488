"""The error for bad input."""

import difflib
from collections.abc import Iterable


class InputError(ValueError):
    """Something that the caller gave cannot be used. The message names the cause and the fix.

    >>> try:
    ...     games.get("blotto", soldiers=0)
    ... except games.InputError as error:
    ...     print(error)
    soldiers must be a whole number of at least 1, not 0.
    """


def unknown(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that is not among `known`, with the nearest one if it looks like a typo."""
    names = list(known)
    nearest = difflib.get_close_matches(str(name), names, n=1)
    hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
    choices = f"Choose from: {', '.join(names)}." if names else "There are none to choose from."
    return InputError(f"Unknown {kind} {name!r}.{hint} {choices}")
