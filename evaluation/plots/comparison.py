"""The pictures of comparisons and tournaments, drawn from their tables."""

import textwrap
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes

from ..._base.errors import InputError, unknown
from ..._base.heat_map import heat_map
from ..comparison.tables import CURVES
from ..comparison.tracks import SELF_PLAY, TRACKS
from . import style
from .study import METRICS

MOST_ANNOTATED = 14


def leaderboard(board: pd.DataFrame, track: str | None, ax: Axes | None) -> Axes:
    if board.empty:
        raise InputError("A leaderboard needs self-play in two or more games where uniform play has regret.")
    boards = dict(list(board.groupby("track", sort=False))) if "track" in board else {SELF_PLAY: board}
    if (track := track or str(next(iter(boards)))) not in boards:
        raise unknown("track", track, map(str, boards))
    ax, board = style.axes_or_new(ax), boards[track]
    places, measure = np.arange(len(board)), textwrap.fill(TRACKS[track].measure.capitalize(), 36)
    ax.barh(places, board["score"], color=[style.agent_colour(name) for name in board["agent"]], alpha=0.55)
    ax.hlines(places, board["low"], board["high"], color="black", linewidth=2)
    ax.axvline(1, **style.REFERENCE)
    ax.set_yticks(places, [style.literal(name, 28) for name in board["agent"]])
    ax.set(title=track.capitalize(), xlabel=measure, ylim=(len(board) - 0.4, -0.6))
    return ax


def curves(table: pd.DataFrame, game: str | None, metric: str, ax: Axes | None) -> Axes:
    if table.empty:
        raise InputError("Only self-play has curves. Add that track.")
    games, agents = (list(dict.fromkeys(table[column])) for column in ("game", "agent"))
    game = str(games[0] if game is None else game)
    if game not in games:
        raise unknown("game", game, games)
    if metric not in CURVES:
        raise unknown("metric", metric, CURVES)
    ax, kind, table = style.axes_or_new(ax), METRICS[metric], table.loc[table["game"] == game]
    for agent, line in zip(agents, style.agent_lines(agents), strict=True):
        points = table.loc[table["agent"] == agent]
        ax.plot(points["round"], points[metric], label=style.literal(agent, 28), **line)
    ax.set(xlabel="Round", ylabel=kind.label, title=style.literal(game))
    if kind.log_values and (shown := table.loc[table[metric] > 1e-12, metric]).size:
        ax.set(xscale="log", yscale="log", ylim=(shown.min() / 1.5, shown.max() * 1.5))
    ax.legend(loc="upper left", bbox_to_anchor=(1, 1), fontsize="small", ncols=1 + len(agents) // 18)
    return ax


def head_to_head(names: Sequence[str], pairs: pd.DataFrame, ax: Axes | None) -> Axes:
    ax, size = style.axes_or_new(ax), len(names)
    first, second = ([names.index(name) for name in pairs[column]] for column in ("agent", "other"))
    advantages, significant = np.full((size, size), np.nan), np.zeros((size, size), bool)
    advantages[first, second], advantages[second, first] = pairs["advantage"], -pairs["advantage"]
    significant[first, second] = significant[second, first] = pairs["real"]
    limit = np.nanmax(np.abs(advantages)) or 1.0
    decimals = max(2 - int(np.floor(np.log10(limit))), 0)

    def annotation(i: int, j: int) -> str:
        text = f"{advantages[i, j]:z.{decimals}f}"
        return "" if i == j else text if significant[i, j] else f"({text})"

    labels = [style.literal(name, 24) for name in names]
    image = heat_map(
        ax,
        advantages,
        (labels, labels),
        most_names=size,
        annotation=annotation if size <= MOST_ANNOTATED else None,
        font_size=8 if size < 9 else 6,
        aspect="auto",  # square cells would push long names off the figure
        cmap="RdBu",
        vmin=-limit,
        vmax=limit,
    )
    ax.figure.colorbar(image, ax=ax, shrink=0.8, label="Advantage over the opponent, per round")
    for label in ax.get_xticklabels():
        label.set(rotation=45, ha="right", rotation_mode="anchor")
    ax.set(xlabel="Opponent", ylabel="Agent", facecolor="#dde2e8")
    return ax
