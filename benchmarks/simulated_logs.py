"""Logs whose truth is known, for the benchmarks and tests of `analyze`."""

import numpy as np
import pandas as pd
from scipy.optimize import linprog

from ongamelearn import evaluation, games

ROLES = {"row": "row", "column": "column", "payoff": "payoff", "maximizer": "row"}
PROBABILITIES = {"row_probability": "row_probability", "column_probability": "column_probability"}


def analyze(log, **options):
    return evaluation.analyze(log, **ROLES | options)


def solved(table):
    """The value and both strategies by scipy's linear programming, where the row maximises."""
    m, k = np.shape(table)
    constraints = np.column_stack([-np.transpose(table), np.ones(k)])
    bounds = [(0, None)] * m + [(None, None)]
    found = linprog([0] * m + [-1], constraints, np.zeros(k), [[1] * m + [0]], [1], bounds)
    return found.x[-1], found.x[:-1], -found.ineqlin.marginals


def encounters(rng, rows, tables, x=None, y=None, noise=None):
    """A log of one table, or of one a row. By default play is uniform, and payoffs are 0 or 1."""
    tables, log = np.broadcast_to(tables, (rows, *np.shape(tables)[-2:])), {}
    for side, strategy, actions in zip(("row", "column"), (x, y), tables.shape[1:], strict=True):
        strategies = np.broadcast_to(1 / actions if strategy is None else strategy, (rows, actions))
        log[side] = (strategies.cumsum(axis=1)[:, :-1] < rng.random((rows, 1))).sum(axis=1)
        log[f"{side}_probability"] = strategies[np.arange(rows), log[side]]
    means = tables[np.arange(rows), log["row"], log["column"]]
    payoffs = rng.random(rows) < means if noise is None else means + noise * rng.standard_normal(rows)
    return pd.DataFrame(log | {"payoff": 1.0 * payoffs})


def simulated_log(game, play, rows, seed):
    """Both sides play uniformly, or the equilibrium with a fifth of uniform play, or as an agent."""
    if play not in ("uniform", "equilibrium"):
        return evaluation.run(game, play, play, rounds=rows, replications=1, seed=seed, trace=True).table(
            "trace"
        )
    rng = np.random.default_rng(seed)
    contexts, matrices = game.sample(rng, rows)
    log = pd.DataFrame(contexts[:, 1:], columns=game.context_names[1:])
    found, share = games.solve(matrices, maximizer=game.maximizer), 0.8 * (play == "equilibrium")
    for side in ("row", "column"):
        strategies = share * getattr(found, side) + (1 - share) / getattr(found, side).shape[1]
        log[side] = rng.multinomial(1, strategies).argmax(axis=1)
        log[f"{side}_probability"] = strategies[np.arange(rows), log[side]]
    i, j = log["row"].to_numpy(), log["column"].to_numpy()
    luck = game.noise.draw(rng, rows)
    return log.assign(payoff=game.noise.observe(matrices[np.arange(rows), i, j], i * game.shape[1] + j, luck))
