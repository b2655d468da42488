"""How far the catalogue's values, which are means over Sobol points, may be from the exact ones.

python benchmarks/truth.py
"""

import numpy as np
from common import print_header, print_row, run_parts
from scipy.stats import qmc

from ongamelearn import games

SCRAMBLES, POINTS = 16, 2**18


def finer_value(game, seed):
    distributions = game._contexts.distributions
    quantiles = qmc.Sobol(len(distributions), rng=seed).random(POINTS).clip(1e-15, 1 - 1e-15)
    contexts = np.column_stack(
        [each.ppf(column) for each, column in zip(distributions, quantiles.T, strict=True)]
    )
    return games.solve(game.payoffs_at(contexts), maximizer=game.maximizer).value.mean()


def errors():
    print_header("game", "value", "less the mean of finer ones", "that mean's standard error")
    for name in [*games.names(), "random-nonlinear:contexts=10"]:
        if (game := games.get(name)).has_context:
            finer = np.array([finer_value(game, seed) for seed in range(1, SCRAMBLES + 1)])
            error = finer.std(ddof=1) / np.sqrt(SCRAMBLES)
            print_row(name, f"{game.value:.6f}", f"{game.value - finer.mean():.0e}", f"{error:.0e}")


if __name__ == "__main__":
    run_parts(errors)
