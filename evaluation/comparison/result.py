"""What `compare` and `tournament` return."""

from typing import TYPE_CHECKING

from ..._base.tables import Table
from ..reports import markdown_latex
from ..reports.page import Page
from ..storage.results import Results, Summary
from . import report
from .summary import ComparisonSummary, TournamentSummary

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MARKDOWN, LATEX = "tables.md", "tables.tex"


class _Tabulated(Results[Summary]):
    def markdown(self) -> str:
        """The report's tables in Markdown, which `save` writes as tables.md."""
        return "\n".join(map(markdown_latex.markdown, self._shown_tables()))

    def latex(self) -> str:
        """The report's tables in LaTeX (with booktabs), which `save` writes as tables.tex."""
        return "\n".join(map(markdown_latex.latex, self._shown_tables()))

    def _shown_tables(self) -> list[Table]:
        return [part for each in self._page().sections for part in each.parts if isinstance(part, Table)]

    def _extra_files(self) -> dict[str, str | bytes]:
        return {MARKDOWN: self.markdown(), LATEX: self.latex()}


class Comparison(_Tabulated[ComparisonSummary]):
    """What `compare` returns. Regret, gaps and payoffs are in each game's own units.

    Its tables are "results" (a row a game and agent), "differences" (a row a game and pair),
    "replications" and "curves", all of self-play or the chosen opponent; "leaderboard" (a row a track and
    agent); and "scores" (a row a track, game, opponent, agent and replication).

    >>> found = evaluation.compare("oneill", ["uniform", "nash-oracle"], rounds=10, replications=2)
    >>> found.table("results")["relative_regret"].round(6).tolist()
    [1.0, 0.0]
    """

    _kind = "comparison"
    _file_names = (
        *(f"{name}.csv" for name in ("results", "differences", "leaderboard", "replications", "curves")),
        MARKDOWN,
        LATEX,
    )

    def plot_leaderboard(self, track: str | None = None, *, ax: "Axes | None" = None) -> "Axes":
        """Each agent's score on a track (else the first) with its 95% interval, on `ax` or on new axes."""
        from ..plots import comparison

        return comparison.leaderboard(self.table("leaderboard"), track, ax)

    def plot_curves(
        self, game: str | None = None, *, metric: str = "regret", ax: "Axes | None" = None
    ) -> "Axes":
        """Agents' mean "regret", "gap" or "average_gap" over the rounds of a game (else the first)."""
        from ..plots import comparison

        return comparison.curves(self.table("curves"), game, metric, ax)

    def _page(self) -> Page:
        return report.comparison_page(self)


class Tournament(_Tabulated[TournamentSummary]):
    """What `tournament` returns. An advantage is the payoff per round above the game's value.

    Its tables are "ranking" (a row an agent), "pairs" (both seats and all games pooled) and "matches"
    (the row player's advantage, a row a game and seating). With several games, the first two are in
    shares of each game's range of payoffs; all else is in the game's own units.

    >>> hands = {"rock": "fixed:action=0", "paper": "fixed:action=1"}
    >>> found = evaluation.tournament("rock-paper-scissors", hands, rounds=10, replications=2)
    >>> found.table("ranking")["agent"].tolist()
    ['paper', 'rock']
    """

    _kind = "tournament"
    _file_names = ("ranking.csv", "pairs.csv", "matches.csv", MARKDOWN, LATEX)

    def plot_heat_map(self, *, ax: "Axes | None" = None) -> "Axes":
        """Each agent's advantage over each other, in the ranking's order, on `ax` or on new axes."""
        from ..plots import comparison

        return comparison.head_to_head(list(self.table("ranking")["agent"]), self.table("pairs"), ax)

    def _page(self) -> Page:
        return report.tournament_page(self._summary, self.plot_heat_map)
