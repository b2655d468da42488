"""Each baseline's best settings for each track, from a small grid, on games that are in neither suite.

python benchmarks/tuning.py [AGENT…]

It prints the lines of TUNED in evaluation/comparison/tuned.py, and the best settings for the average gap.
"""

import sys
import warnings

from ongamelearn import evaluation, games

ROUNDS, REPLICATIONS = 4000, 4
GAMES = [
    games.get("penalty-kicks"),
    games.get("random:rows=6,columns=5,seed=11,scale=0.3,noise=0.15"),
    games.get("random:rows=3,columns=3,contexts=2,seed=12,scale=0.3,noise=0.1"),
]


def each(name, *values):
    return [f"{name}={value}" for value in values]


def explored(*settings):
    """With the paper's exploration, and with a tenth of it."""
    return [*settings, *(f"{setting},epsilon=0.01" for setting in settings)]


GRID = {
    "ongamelearn-greedy": explored(*each("eta", 0.1, 0.3, 1, 3, 10)),
    "ongamelearn-ucb": explored(*each("c=0.1,eta", 0.3, 1, 3), *each("c=1,eta", 1, 10)),
    "ongamelearn-ts": explored(*each("eta", 0.1, 0.3, 1, 3, 10)),
    "exp3": each("eta", 0.03, 0.1, 0.3, 1, 3),
    "exp3-ix": each("eta", 0.1, 0.3, 1, 3, 10),
    "tsallis-inf": each("eta", 0.2, 0.6, 2, 6, 20),
    "exp4": each("gamma", 0.003, 0.01, 0.03, 0.1, 0.3),
    "lc-tsallis-inf": each("eta", 0.2, 0.6, 2, 6, 20),
    "linucb": each("alpha", 0.1, 0.3, 1, 3, 10),
    "squarecb": each("gamma", 0.3, 1, 3, 10, 30),
    "matrix-ucb": each("c", 0.03, 0.1, 0.3, 1),
    "log-barrier": each("gamma", 0.01, 0.03, 0.1, 0.3),
    "mmd": [*each("alpha=0.1,eta", 2, 5), *each("alpha=0.03,eta", 2, 5), "alpha=0.01,eta=50"],
    "fictitious-play": each("epsilon_decay", 0.03, 0.1, 0.2, 0.33, 0.5),
    "regret-matching": each("epsilon_decay", 0.03, 0.1, 0.2, 0.33, 0.5),
}


def best_settings(name):
    grid = {setting: f"{name}:{setting}" for setting in GRID[name]}
    found = evaluation.compare(
        GAMES, grid, track="all", rounds=ROUNDS, replications=REPLICATIONS, workers=None
    )
    board = found.table("leaderboard")
    by_track = tuple(board.groupby("track", sort=False)["agent"].first())
    return by_track, board.sort_values("average_score")["agent"].iloc[0]


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.argv[1:] or GRID:
        by_track, for_average = best_settings(name)
        print(f'    "{name}": {by_track},  # average gap: {for_average}', flush=True)
