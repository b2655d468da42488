"""How the reports of comparisons and tournaments put figures and tests."""

from collections.abc import Iterable
from typing import Any

from ..._base.formatting import counted, with_margin
from .tracks import SELF_PLAY

Record = dict[str, Any]


def track_of(row: Record) -> str:
    """Results from 0.1.0 have no other track."""
    return row.get("track", SELF_PLAY)


def difference(summary: Record, game: str, metric: str, *agents: str, track: str = SELF_PLAY) -> Record:
    return next(
        test
        for test in summary["differences"]
        if (test["game"], test["metric"], {test["agent"], test["other"]}) == (game, metric, set(agents))
        and track_of(test) == track
    )


def verdict(test: Record) -> str:
    return "significant" if test["real"] else "may be chance"


def test_note(tests: int) -> list[str]:
    note = "Leads are judged by paired t-tests on common random numbers, at the 5% level after Holm's"
    return [f"{note} correction for {counted(tests, 'comparison')}."] if tests else []


def plus_minus(row: Record, key: str, prefix: str = "") -> str:
    """`row[key]` with half the width of its interval, whose keys begin with `prefix`."""
    mean, low, high = row[key], row[f"{prefix}low"], row[f"{prefix}high"]
    return with_margin(mean, None if high is None else (high - low) / 2)


def rounded(number: float | None, digits: int = 3) -> float | None:
    return None if number is None else float(f"{number:.{digits}g}")


def count(things: Iterable[object], noun: str) -> str:
    return counted(len(list(things)), noun)
