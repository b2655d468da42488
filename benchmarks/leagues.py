"""How exploitable the advice from a sparse league is: the shrunken equilibrium, beside two simple rivals.

python benchmarks/leagues.py
"""

import numpy as np
import pandas as pd
from common import print_header, print_row, run_parts
from scipy.optimize import minimize
from scipy.special import expit, log_expit
from simulated_logs import solved

from ongamelearn import evaluation

PLAYERS, LEAGUES = 60, 500


def league(rng, cycles):
    """The true win rates, and a tally in which half of the pairs met about ten times."""
    s, u, v = rng.normal(0, 0.5, PLAYERS), *rng.standard_normal((2, PLAYERS))
    rates = expit(s[:, None] - s + cycles * (np.outer(u, v) - np.outer(v, u)) / np.sqrt(2))
    a, b = np.triu_indices(PLAYERS, 1)
    met = rng.poisson(10, len(a)) * (rng.random(len(a)) < 0.5)
    won = rng.binomial(met, rates[a, b])
    return rates, pd.DataFrame({"a": a, "b": b, "won": won, "lost": met - won})[met > 0]


def bradley_terry(wins):
    def loss(s):
        surprises = wins * expit(s - s[:, None])
        return -(wins * log_expit(s[:, None] - s)).sum(), surprises.sum(axis=0) - surprises.sum(axis=1)

    return minimize(loss, np.zeros(len(wins)), jac=True).x


def exploitabilities(rng, cycles):
    rates, tally = league(rng, cycles)
    columns = {"row": "a", "column": "b", "wins": "won", "losses": "lost"}
    shrunk = evaluation.analyze(tally, **columns, symmetric=True, maximizer="row").summary()["shrunk"]
    wins = np.zeros((PLAYERS, PLAYERS))
    wins[tally["a"], tally["b"]], wins[tally["b"], tally["a"]] = tally["won"], tally["lost"]
    raw = np.divide(wins, wins + wins.T, np.full_like(wins, 0.5), where=wins + wins.T > 0)
    advice = list(shrunk["row"].values()), solved(raw)[1], np.eye(PLAYERS)[bradley_terry(wins).argmax()]
    return [*(0.5 - (each @ rates).min() for each in advice), shrunk["cycles"]]


def sparse():
    print_header(
        "leagues", "shrunken", "raw rates", "top-rated alone", "÷ the better of those", "cycles found"
    )
    found = np.array([exploitabilities(np.random.default_rng(seed), seed % 2) for seed in range(LEAGUES)])
    for name, part in (("without cycles", found[::2]), ("with cycles", found[1::2]), ("all", found)):
        *means, cycles = part.mean(axis=0)
        print_row(
            name, *(f"{each:.3f}" for each in means), f"{means[0] / min(means[1:]):.2f}", f"{cycles:.1%}"
        )


if __name__ == "__main__":
    run_parts(sparse)
