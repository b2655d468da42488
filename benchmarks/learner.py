"""The default agent's regret, and the coverage of the intervals. Counts only, no timings.

python benchmarks/learner.py [regret] [strategies]
"""

import numpy as np
from common import print_header, print_row, run_parts
from friendly_games import DOMINATED, GAMES
from trials import play

from ongamelearn import evaluation, games

VARIANTS = "ongamelearn-greedy", "ongamelearn-ucb", "ongamelearn-ts"
TUNED_VARIANTS = [
    f"ongamelearn-{variant}eta={eta},epsilon={epsilon}"
    for variant in ("greedy:", "ucb:c=0.1,", "ts:")
    for eta in (0.1, 0.3, 1, 3)
    for epsilon in (0.01, 0.1)
]


def self_play(game, agent="ongamelearn", replications=500):
    return evaluation.run(game, agent, agent, replications=replications, workers=None)


def best_variant(game, candidates):
    """Chosen on another seed than the one that it is then measured on."""
    return min(candidates, key=lambda agent: play(game, agent, agent, game.rounds, 8, seed=1).gaps.sum())


def regret():
    print_header(
        "game",
        "`ongamelearn`",
        "best variant, as published",
        "ratio",
        "tuned for the game",
        "ratio",
        "tuned to",
    )
    for name in GAMES:
        game, cells = games.get(name), []
        ours = self_play(game, replications=100).summary()["regret"]["mean"]
        for candidates in (VARIANTS, TUNED_VARIANTS):
            theirs = self_play(game, best := best_variant(game, candidates), 100).summary()["regret"]["mean"]
            cells += [f"{theirs:,.0f}", f"**{ours / theirs:.2f}**"]
        print_row(name, f"{ours:.0f}", *cells, f"`{best}`")


def strategies():
    """Intervals come from a study's first replication, so each seed gives one set."""
    print_header("game", "context", "coverage", "lowest of an action", "undecided", "support called wrongly")
    cases = [
        ("matrix-4x4", None),
        ("contextual-2x2", [2, 1]),
        ("contextual-4x4", [4]),
        *((name, None) for name in DOMINATED),
    ]
    for name, at in cases:
        game = DOMINATED.get(name) or games.get(name)
        truth = np.concatenate([game.solve(at).row, game.solve(at).column])
        tables = [
            evaluation.run(game, rounds=2000, replications=1, seed=seed).equilibrium(at)
            for seed in range(100)
        ]
        low, high, support = (
            np.array([table[part] for table in tables]) for part in ("low", "high", "support")
        )
        decided, used = support != "undecided", truth > 0
        wrong = decided & ((support == "in") != used)
        by_action = ((low <= truth + 1e-9) & (truth <= high + 1e-9))[:, used].mean(axis=0)
        print_row(
            name,
            at or "",
            f"{by_action.mean():.3f}",
            f"{by_action.min():.2f}",
            f"{1 - decided.mean():.1%}",
            f"{wrong.mean():.1%}",
        )


if __name__ == "__main__":
    run_parts(regret, strategies)
