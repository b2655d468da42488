"""Playing a comparison's tracks, and gathering its tables."""

import itertools
from typing import Any

import numpy as np
import pandas as pd

from ..._base.errors import InputError
from ..._base.formatting import listed
from ...agents.batch import BatchAgent
from ..parallel.scheduler import Execution
from .leaderboard import leaderboard, with_average_gaps
from .scales import resolution, uniform_gap
from .schedule import Contest
from .tables import differences, study_tables, without_studies
from .tracks import SAFETY, SCORES, SELF_PLAY, TRACKS, opponents, scores_against
from .tuned import with_settings


class Comparing:
    """One comparison's matches and tables. `settings` has the tuned ones of each of its tracks."""

    def __init__(
        self, contest: Contest, rival: BatchAgent | None, settings: dict[str, dict[str, str]]
    ) -> None:
        self._contest, self._rival, self._settings = contest, rival, settings
        self._uniform_gaps = {game.name: np.nan if rival else uniform_gap(game) for game in contest.games}
        self._tables = without_studies()
        if SAFETY in settings and np.isnan(list(self._uniform_gaps.values())).all():
            raise InputError(
                "Safety is measured relative to uniform play, which loses nothing in these games. "
                "Add another game, or use --opponent best-response-oracle."
            )
        if SAFETY in settings and (
            even := [name for name, gap in self._uniform_gaps.items() if np.isnan(gap)]
        ):
            contest.notes.append(
                f"Uniform play is an equilibrium of {listed(even)}, so scores relative to it leave that out."
            )

    def play(self, execution: Execution) -> dict[str, pd.DataFrame]:
        contest, scores = self._contest, []
        matches = [max(2 * len(TRACKS[track].opponents), 1) for track in self._settings]
        for track, part in zip(self._settings, execution.in_parts(matches), strict=True):
            scores.append(self._studies(part) if track == SELF_PLAY else self._against_opponents(track, part))
        if not sum(map(len, scores)):
            raise contest.give_up("No agent finished a game.")
        scores = [contest.in_order(each.sort_values("opponent", kind="stable"), "agent") for each in scores]
        boards, tests = zip(*map(self._ranked, self._settings, scores), strict=True)
        tables = {"leaderboard": boards, "differences": tests, "scores": scores}
        return self._tables | {name: pd.concat(parts, ignore_index=True) for name, parts in tables.items()}

    def _agents(self, track: str) -> list[BatchAgent]:
        return with_settings(self._contest.entrants, self._settings[track])

    def _studies(self, execution: Execution) -> pd.DataFrame:
        """Self-play, or play against the chosen opponent. Fills in those tables, and returns the scores."""
        pairs = [(agent, self._rival or agent) for agent in self._agents(SELF_PLAY)]
        parts = [
            study_tables(plan, measured, self._uniform_gaps[plan.game.name])
            for plan, measured in self._contest.play(pairs, execution, "regret")
        ]
        if not parts:
            raise self._contest.give_up("No agent finished a game.")
        for name in self._tables:
            self._tables[name] = self._contest.in_order(pd.concat([part[name] for part in parts]), "agent")
        return self._self_play_scores(self._tables["replications"]["relative_regret"])

    def _self_play_scores(self, scores: Any) -> pd.DataFrame:
        return self._tables["replications"].assign(track=SELF_PLAY, opponent="", score=scores).filter(SCORES)

    def _against_opponents(self, track: str, execution: Execution) -> pd.DataFrame:
        rivals = opponents(track)
        pairs = list(itertools.product(self._agents(track), rivals))
        matches = self._contest.play(
            [*pairs, *((rival, agent) for agent, rival in pairs)], execution, "earnings"
        )
        return scores_against(track, rivals, matches, self._uniform_gaps)

    def _ranked(self, track: str, scores: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
        """A track's rows of the tables "leaderboard" and "differences"."""
        contest, replications, studied = self._contest, self._tables["replications"], track == SELF_PLAY
        agents, higher = contest.survivors(), TRACKS[track].higher_is_better
        alone = list(self._settings) == [SELF_PLAY]  # then one game's own table says it all
        board, overall = leaderboard(scores, agents, contest.seed, higher, fewest=2 if alone else 1)
        if studied:
            yardsticks = replications["game"].map(self._uniform_gaps.__getitem__)
            averages = self._self_play_scores(replications["average_gap"] / yardsticks)
            board = with_average_gaps(board, averages.loc[yardsticks.notna()], contest.seed)
        tests = differences(
            replications, self._resolutions() if studied else {}, overall, contest.replications
        )
        settings = [self._settings[track].get(name, "") for name in board["agent"]]
        board = board.assign(track=track, settings=settings).astype({"settings": str})
        return board, tests.assign(track=track)

    def _resolutions(self) -> dict[tuple[str, str], float]:
        found = {}
        for game in self._contest.games:
            found[game.name, "regret"] = (rounding := resolution(game)) * self._contest.rounds_of(game)
            if self._rival:
                found[game.name, "advantage"] = rounding
        return found
