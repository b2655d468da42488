"""The three things that a benchmark asks of an agent, and how a match is scored for each.

Against an opponent, an agent plays both seats on the same contexts. The value that it gains in one seat it
owes in the other, so its two rewards sum to what it won beyond the value, and no game need be solved.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from ..._base.errors import InputError, unknown
from ..._base.types import Floats
from ...agents import flawed
from ...agents.batch import BatchAgent
from ...agents.registry import batched
from ..study.measurements import Measurements
from ..study.plan import Plan

SELF_PLAY, SAFETY, EXPLOITATION, ALL = "self-play", "safety", "exploitation", "all"
SCORES = {"track": str, "game": str, "opponent": str, "agent": str, "replication": int, "score": float}


class Track(NamedTuple):
    """What its score is, whether more is better, its opponents, and the score that a plot marks."""

    measure: str
    higher_is_better: bool
    opponents: Sequence[str | type[BatchAgent]]
    landmark: str


TRACKS = {
    SELF_PLAY: Track("regret relative to uniform play's", False, (), "uniform play"),
    SAFETY: Track(
        "loss to a best responder, relative to uniform play's",
        False,
        ["best-response-oracle"],
        "uniform play",
    ),
    EXPLOITATION: Track(
        "share of the available gain won from flawed opponents",
        True,
        [flawed.Biased, flawed.ContextHabit, flawed.Reactive, flawed.Switching],
        "an all-knowing best response",
    ),
}


def chosen_tracks(track: str | Iterable[str]) -> list[str]:
    """The tracks that the argument names, in their usual order."""
    given = [track] if isinstance(track, str) or not isinstance(track, Iterable) else list(track)
    if not given:
        raise InputError(f"Name a track: {', '.join(TRACKS)} or {ALL}.")
    for name in given:
        if name not in (*TRACKS, ALL):
            raise InputError(f"{unknown('track', name, [*TRACKS, ALL])} For several, repeat --track.")
    return [name for name in TRACKS if name in given or ALL in given]


def opponents(track: str) -> list[BatchAgent]:
    return [batched(each) for each in TRACKS[track].opponents]


def scores_against(
    track: str,
    rivals: Sequence[BatchAgent],
    matches: Iterable[tuple[Plan, Measurements]],
    uniform_gaps: Mapping[str, float],
) -> pd.DataFrame:
    """The table "scores" of a track, from each agent's matches with its `rivals` in both seats."""
    seats: dict[tuple[str, str, str], list[Floats]] = defaultdict(list)
    for plan, measured in matches:
        earned, best = measured.earnings.T
        agent, rival = plan.row, plan.column
        if agent in rivals:  # the two best responses' rewards sum to the gap
            agent, rival, earned, best = rival, agent, -earned, measured.regret / plan.rounds - best
        seats[plan.game.name, rival.label, agent.label].append(np.array([earned, best]))
    parts = []
    for (game, rival, agent), both in seats.items():
        if len(both) == 2:
            won, available = both[0] + both[1]
            scores = -won / uniform_gaps[game] if track == SAFETY else _share(won, available, both[0][1])
            parts.append(scores_table(track, game, rival, agent, scores))
    return pd.concat(parts) if parts else scores_table(track, "", "", "", np.empty(0))


def _share(won: Floats, available: Floats, scale: Floats) -> Floats:
    """NaN where the opponent gives nothing away."""
    return won / np.where(available > 1e-9 * np.abs(scale), available, np.nan)


def scores_table(track: str, game: str, opponent: str, agent: str, scores: Floats) -> pd.DataFrame:
    columns = track, game, opponent, agent, np.arange(len(scores)), scores
    return pd.DataFrame(dict(zip(SCORES, columns, strict=True))).astype(SCORES)
