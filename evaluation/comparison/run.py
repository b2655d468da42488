"""Comparing agents: each plays the same games on the same random numbers."""

from collections.abc import Iterable
from typing import Any

from ..._base.errors import InputError
from ..._base.validation import switch
from ...agents.registry import AgentLike, batched, describe_agent
from ...estimation.significance import CORRECTION
from ..parallel.scheduler import Execution
from ..storage.output_folder import PathLike
from ..study.loop import Progress
from .comparing import Comparing
from .entrants import Agents, distinct
from .result import Comparison
from .schedule import Contest, Games, finish
from .tracks import SELF_PLAY, chosen_tracks
from .tuned import tuned_settings


def compare(
    games: Games | None = None,
    agents: Agents | None = None,
    *,
    suite: str | None = None,
    track: str | Iterable[str] = SELF_PLAY,
    tuned: bool = False,
    opponent: AgentLike | None = None,
    rounds: int | None = None,
    replications: int = 100,
    seed: int = 0,
    workers: int | None = 1,
    scheduler: Any = None,
    out: PathLike | None = None,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> Comparison:
    """Let each agent play each game on common random numbers, and test which leads are significant.

    An agent of your own that fails is reported under "failures", and the others' results are kept.

    Args:
        games: a `Game` or a catalogue name, a list of them, or a dict of them by name.
        agents: a list of agents as for `run`, or a dict of them by name. A folder stands for its .py
            files. By default, "uniform" and the built-in learners; for self-play alone, not the slow
            exploiter.
        suite: "core" or "hard", in place of `games`.
        track: "self-play", "safety" (against a best responder), "exploitation" (against flawed opponents),
            a list of them, or "all". Each has its own leaderboard.
        tuned: give each baseline that is named without settings its best ones for the track.
        opponent: the column player in every study. Without one, each agent plays itself.
        rounds, replications, seed, workers, scheduler, out, overwrite, progress: as for `run`.
    """
    tracks = chosen_tracks(track)
    if opponent is not None and (suite is not None or tracks != [SELF_PLAY] or tuned):
        raise InputError("A suite or a track has its own matches, so it takes no opponent. Drop one of them.")
    contest = Contest.checked(games, agents, suite, rounds, replications, seed, tracks != [SELF_PLAY])
    rival = None if opponent is None else batched(opponent)
    settings = {
        each: tuned_settings(contest.entrants, each) if switch("tuned", tuned) else {} for each in tracks
    }
    config = contest.config() | {"opponent": rival and describe_agent(rival), "tracks": settings}
    if rival is not None:
        rival.label = distinct([*contest.entrants.config, rival.label])[-1]
    with Comparison._claim(out, config, overwrite) as folder:
        tables = Comparing(contest, rival, settings).play(Execution(workers, scheduler, folder, progress))
        summary = contest.summary() | {
            "opponent": config["opponent"] and config["opponent"]["label"],
            "tracks": [] if rival else tracks,
            "correction": CORRECTION,
            **{name: tables[name].to_dict("records") for name in ("results", "leaderboard", "differences")},
        }
        return finish(Comparison(config, summary, tables), folder)
