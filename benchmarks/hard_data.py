"""Ordinary data on which naive intervals fail. Each case makes one data set, and says what came out right.

P is a table of penalty kicks. Payoffs are win or lose unless a case says otherwise.
"""

from functools import partial

import numpy as np
import pandas as pd
from simulated_logs import PROBABILITIES, analyze, encounters, solved

from ongamelearn import evaluation, games

P = np.array([[0.583, 0.950], [0.929, 0.699]])
VALUE, KICKS, DIVES = solved(P)
BEFORE, AFTER = np.array([[0.3, 0.8], [0.7, 0.6]]), np.array([[0.6, 0.7], [0.8, 0.3]])


def covers(interval, truth):
    low, high = (interval[end] for end in ("low", "high"))
    return low is not None and float(np.mean((low - 1e-9 <= truth) & (truth <= high + 1e-9)))


def accused(summary):
    return any((loss["low"] or 0) > 0 for loss in summary["exploitability"].values())


def warned(summary, words):
    return any(words in warning for warning in summary["warnings"])


def judged(found, table, at=None):
    """The value's interval, and the equilibrium's for the actions that it truly uses."""
    value, *strategies = solved(table)
    truth, rows = np.concatenate(strategies), found.equilibrium(at)
    used = truth > 1e-9
    return {
        "value": covers(found.summary()["value"], value),
        "equilibrium": covers(rows[used], truth[used]),
        "false out": (rows["support"][used] == "out").any(),
    }


def self_play(rng, game, rounds, opponent="ongamelearn"):
    study = evaluation.run(
        game, column=opponent, rounds=rounds, replications=1, seed=int(rng.integers(2**31))
    )
    found = study.summary()["value_interval"]
    return {"value": found["coverage"], "zero width": found["width"] == 0}


def repeated(rng, table, rows=1, columns=1):
    """Near-equivalent actions: each is repeated, and every payoff moved a little."""
    table = table.repeat(rows, axis=0).repeat(columns, axis=1)
    return (table + rng.normal(0, 0.005, table.shape)).clip(0, 1)


def teams(rng, kicks=KICKS, spread=0.0):
    team, tables = (
        rng.integers(20, size=1000),
        (P + rng.uniform(-spread, spread, (20, 2, 2))).clip(0.01, 0.99),
    )
    values, x, y = map(np.array, zip(*map(solved, tables), strict=True)) if spread else (None, None, None)
    log = encounters(rng, 1000, tables[team], *((x[team], y[team]) if spread else (kicks, DIVES)))
    summary = analyze(log.assign(team=team), categorical="team").summary()
    if kicks is not KICKS:
        return {"caught": summary["exploitability"]["row"]["low"] > 0}
    return {
        "value": covers(summary["value"], values.mean() if spread else VALUE),
        "false exploitable": accused(summary),
    }


def idle_numbers(rng):
    log = encounters(rng, 1000, P, KICKS, DIVES).assign(**{name: rng.random(1000) for name in "abcde"})
    summary = analyze(log, context=list("abcde")).summary()
    return {"value": covers(summary["value"], VALUE), "false exploitable": accused(summary)}


def plain_log(rng, table, rows, noise=None):
    table = table(rng) if callable(table) else table
    found = analyze(encounters(rng, rows, table, noise=noise))
    return judged(found, table) | {"payoffs": covers(found.table("payoffs"), table.ravel())}


def idle_contexts(rng, repeats):
    table = repeated(rng, P, repeats)
    coefficients = np.dstack([table, np.zeros((*table.shape, 3))])
    game = games.Game(coefficients, maximizer="row", noise=games.Bernoulli(), contexts=[games.Uniform()] * 3)
    return self_play(rng, game, 1000)


def near_certain_wins(rng):
    return self_play(
        rng, games.Game([[0.98, 0.99], [0.99, 0.98]], maximizer="row", noise=games.Bernoulli()), 100
    )


def growing_noise(rng):
    z, slopes = rng.lognormal(size=2000), np.array([[1.0, -0.5], [-1.0, 0.8]])
    log = encounters(rng, 2000, P + z[:, None, None] * slopes, noise=z).assign(z=z)
    found = analyze(log, context="z")
    return {
        "payoffs": covers(found.table("coefficients").query("term == 'z'"), slopes.ravel()),
        "equilibrium": judged(found, P + 8 * slopes, {"z": 8})["equilibrium"],
    }


def kickers(rng, skill=0.15):
    kicker = np.arange(1000) // 50
    tables = P - 0.1 + rng.uniform(-skill, skill, 20)[kicker, None, None]
    found = analyze(encounters(rng, 1000, tables, KICKS, DIVES).assign(kicker=kicker), cluster="kicker")
    summary = found.summary()
    return judged(found, P - 0.1) | {
        "false exploitable": accused(summary),
        "false drift": bool(summary["drift"]),
    }


def changing_game(rng, gradual=False):
    progress = np.linspace(0, 1, 2000) if gradual else np.arange(2000) >= 1000
    found = analyze(encounters(rng, 2000, BEFORE + progress[:, None, None] * (AFTER - BEFORE)))
    if not (drift := found.summary()["drift"]) or gradual:
        return {"caught": bool(drift)}
    value, *strategies = solved(AFTER)
    latest = found.table("periods").tail(4)
    return {
        "caught": True,
        "value": covers(drift["periods"][-1]["value"], value),
        "equilibrium": covers(latest, np.concatenate(strategies)),
    }


def sorted_log(rng, by):
    table = np.array([[1.0, -1.0], [-0.6, 1.4]])
    log = encounters(rng, 2000, table, noise=1).sort_values(by, kind="stable")
    summary = analyze(log, **PROBABILITIES).summary()
    return {"value": covers(summary["dr_value"], solved(table)[0]), "caught": warned(summary, "sorted by")}


def tiny_probability(rng):
    log, slip = encounters(rng, 3000, P), rng.integers(3000)
    log.loc[slip, "row_probability"] = 1e-9
    summary = analyze(log, **PROBABILITIES).summary()
    return {"value": covers(summary["dr_value"], VALUE), "caught": warned(summary, f"(row {slip + 1})")}


def unequal_kickers(rng):
    """Each has a foot, a skill for every pair and a habit. Some kick ten times as often as others."""
    kicker = rng.choice(30, 1500, p=(shares := np.geomspace(1, 10, 30)) / shares.sum())
    tables = (P - 0.15 + rng.uniform(-0.2, 0.2, (30, 2, 2)))[kicker]
    first = (KICKS[0] + rng.uniform(-0.3, 0.3, 30))[kicker]
    log = encounters(rng, 1500, tables, np.column_stack([first, 1 - first]), DIVES)
    found = analyze(log.assign(kicker=kicker, foot=kicker % 2), cluster="kicker", categorical="foot")
    summary = found.summary()
    verdicts = {"false exploitable": accused(summary), "false drift": bool(summary["drift"])}
    return judged(found, P - 0.15, {"foot": "1"}) | verdicts


def thin_level(rng):
    level = np.arange(1000) % 25 == 0
    found = analyze(encounters(rng, 1000, P).assign(level=1 * level), categorical="level")
    return judged(found, P, {"level": "1"})


def rare_prizes(rng):
    log = encounters(rng, 1000, P / 20)
    found = analyze(log.assign(payoff=log["payoff"] * rng.exponential(20, 1000)))
    return judged(found, P)


def fixed_opponent(rng):
    return self_play(rng, games.Game(P, maximizer="row", noise=games.Bernoulli()), 300, "fixed")


def policy_covers(found, payoff, worst):
    return {
        "policy": covers(found.payoff._asdict(), payoff),
        "worst case": covers(found.worst_case._asdict(), worst),
    }


def tied_replies(rng):
    table, team = repeated(rng, P, columns=4), rng.integers(5, size=2000)
    found = analyze(encounters(rng, 2000, table).assign(team=team), categorical="team").score(row=KICKS)
    return policy_covers(found, (KICKS @ table).mean(), (KICKS @ table).min())


def hidden_wind(rng):
    """The kicker knew of a wind that the log lacks, but his probabilities are logged."""
    windy = rng.random(2000) < 0.5
    first = np.where(windy, 0.9, 0.1)
    log = encounters(rng, 2000, P - 0.4 * windy[:, None, None], np.column_stack([first, 1 - first]))
    found = analyze(log, **PROBABILITIES).score(row=[0.7, 0.3])
    return policy_covers(found, ([0.7, 0.3] @ P).mean() - 0.2, ([0.7, 0.3] @ P).min() - 0.2)


def rare_action(rng):
    log = encounters(rng, 1000, P, [0.02, 0.98])
    found = analyze(log, **PROBABILITIES, row_actions=[0, 1]).score(row="0")
    return policy_covers(found, P[0].mean(), P[0].min()) | {"caught": bool(found.warnings)}


def seasons(rng, count, symmetric=False, change=0.0):
    """Twelve teams meet once a season, and unless `symmetric`, once more with the seats swapped."""
    fixtures = np.argwhere(np.tri(12, k=-1) if symmetric else 1 - np.eye(12))
    home, away = np.concatenate([rng.permutation(fixtures) for _ in range(count)]).T
    strengths, shifts = rng.normal(0, [[0.5], [change]], (2, 12))
    late = np.arange(len(home)) >= len(home) / 2
    leads = strengths[home] - strengths[away] + late * (shifts[home] - shifts[away])
    log = pd.DataFrame({"row": home, "column": away, "payoff": 1.0 * (rng.logistic(size=len(home)) < leads)})
    return {"caught" if change else "false drift": bool(analyze(log, symmetric=symmetric).summary()["drift"])}


def uniform_rates(low, high, *shape):
    return lambda rng: rng.uniform(low, high, shape)


CASES = {
    "P at the equilibrium, with an irrelevant 20-level context; 1,000 rows": teams,
    "the same, where the levels matter": partial(teams, spread=0.15),
    "the same, with five irrelevant numbers": idle_numbers,
    "the 20 levels, with a kicker at 75/25": partial(teams, kicks=[0.75, 0.25]),
    "P with five near-copies of each row; 400 rows": partial(
        plain_log, table=partial(repeated, table=P, rows=5), rows=400
    ),
    "four copies and three idle contexts; 1,000 rounds of self-play": partial(idle_contexts, repeats=4),
    "the same with eight copies": partial(idle_contexts, repeats=8),
    "win rates of .98 and .99; 100 rounds of self-play": near_certain_wins,
    "win rates of .01 to .03; 400 rows": partial(plain_log, table=uniform_rates(0.01, 0.03, 2, 2), rows=400),
    "noise as large as a log-normal context; 2,000 rows; slopes, and the equilibrium at z = 8": growing_noise,
    "20 kickers of unequal skill, 50 kicks each, as clusters": kickers,
    "the same, of equal skill": partial(kickers, skill=0.0),
    "a game that changes half-way; 2,000 rows; the last period's intervals": changing_game,
    "20 × 3 win rates of .4 to .6; 2,000 rows": partial(
        plain_log, table=uniform_rates(0.4, 0.6, 20, 3), rows=2000
    ),
    "2,000 rows sorted by action; the DR value": partial(sorted_log, by=["row", "column"]),
    "the same sorted by payoff": partial(sorted_log, by="payoff"),
    "one probability of 10⁻⁹ among 3,000; the DR value": tiny_probability,
    "P with four near-copies of each row and column; 1,500 rows": partial(
        plain_log, table=partial(repeated, table=P, rows=4, columns=4), rows=1500
    ),
    "a saddle point among twelve near-equal columns, normal noise; 600 rows": partial(
        plain_log, table=partial(repeated, table=np.array([[0.6], [0.2]]), columns=12), rows=600, noise=0.3
    ),
    "30 kickers with their own skills, habits and numbers of kicks, as clusters; 1,500 rows": unequal_kickers,
    "the equilibrium at a level with 40 of 1,000 rows": thin_level,
    "a prize of varying size, won in 4% of 1,000 rows": rare_prizes,
    "a game that changes gradually; 2,000 rows": partial(changing_game, gradual=True),
    "an opponent who never varies; 300 rounds": fixed_opponent,
    "`score` where eight replies tie in five levels; 2,000 rows": tied_replies,
    "`score` with a hidden cause that the probabilities record; 2,000 rows": hidden_wind,
    "`score` of an action that has 2% of 1,000 rows": rare_action,
    "a league of twelve, over four seasons of home and away": partial(seasons, count=4),
    "two single round robins of twelve, with `--symmetric`": partial(seasons, count=2, symmetric=True),
}
