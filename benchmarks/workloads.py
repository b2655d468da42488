"""What users run, written so that release 931ca4e can run it too. Each line of input names one to time."""

import functools
import sys
import tempfile
import warnings
from pathlib import Path

import gymnasium
import numpy as np
import pandas as pd
from common import cpu_seconds

from ongamelearn import agents, envs, evaluation  # noqa: F401 (envs registers the id)

FOLDER = tempfile.TemporaryDirectory()


class Plain(agents.Agent):
    """ε-greedy, as a user would write it."""

    def reset(self, seat, rng):
        self.totals, self.plays = np.zeros(seat.actions), np.ones(seat.actions)

    def policy(self, context):
        strategy = np.full(len(self.plays), 0.1 / len(self.plays))
        strategy[np.argmax(self.totals / self.plays)] += 0.9
        return strategy

    def update(self, feedback):
        self.totals[feedback.action] += feedback.reward
        self.plays[feedback.action] += 1


def self_play(game, agent, replications, rounds=None):
    return lambda: evaluation.run(game, agent, agent, rounds=rounds, replications=replications)


def gymnasium_steps():
    env = gymnasium.make("ongamelearn/Game-v0", game="contextual-2x2", opponent="ongamelearn")
    env.reset(seed=0)
    for action in np.random.default_rng(0).integers(2, size=10_000).tolist():
        env.step(action)


@functools.cache
def clean_csv(rows=500_000):
    rng, path = np.random.default_rng(0), Path(FOLDER.name, "log.csv")
    kick, dive = rng.choice(["left", "centre", "right"], (2, rows))
    minute = rng.uniform(0, 90, rows).round(2)
    goal = rng.random(rows) < 0.9 - 0.4 * (kick == dive) - minute / 900
    pd.DataFrame({"kick": kick, "dive": dive, "minute": minute, "goal": 1 * goal}).to_csv(path, index=False)
    return path


def analysis(**options):
    return lambda: evaluation.analyze(
        clean_csv(), row="kick", column="dive", payoff="goal", maximizer="row", **options
    )


# Each with the speed-up that we aim at.
WORKLOADS = {
    "default agent, 100 replications, contextual-2x2": (self_play("contextual-2x2", "ongamelearn", 100), 2),
    "default agent, 100 replications, contextual-4x4": (self_play("contextual-4x4", "ongamelearn", 100), 2),
    "default agent, one replication, contextual-2x2": (self_play("contextual-2x2", "ongamelearn", 1), 3),
    "default agent, one replication, contextual-4x4": (self_play("contextual-4x4", "ongamelearn", 1), 3),
    "greedy, 500 replications, matrix-2x2": (self_play("matrix-2x2", "ongamelearn-greedy", 500), None),
    "greedy, 500 replications, contextual-2x2": (
        self_play("contextual-2x2", "ongamelearn-greedy", 500),
        None,
    ),
    "EXP3, 100 replications, matrix-2x2": (self_play("matrix-2x2", "exp3", 100), None),
    "a plain `Agent`, 100 replications of 1,000 rounds": (self_play("contextual-2x2", Plain, 100, 1000), 1.5),
    "10,000 Gymnasium steps against the default agent": (gymnasium_steps, 2),
    "`analyze`, 500,000 rows": (analysis(), 3),
    "`analyze`, 500,000 rows with a context": (analysis(context="minute"), 3),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for name in sys.stdin:
        print(cpu_seconds(WORKLOADS[name.strip()][0]), flush=True)
