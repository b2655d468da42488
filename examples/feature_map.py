"""A polynomial basis shrinks the Nash gap on logistic-2x2, whose payoffs are not linear in the context."""

from itertools import combinations_with_replacement

import numpy as np

from ongamelearn import evaluation, games

AGENT = "ongamelearn-greedy:eta=1"  # the payoffs lie between 0 and 1, so the paper's η would hide the model


def cubic(contexts):
    """Every product of up to three context columns: (n, 3) → (n, 9). The game adds the constant."""
    triples = list(combinations_with_replacement(range(3), 3))[1:]
    return np.column_stack([contexts[:, triple].prod(axis=1) for triple in triples])


def final_gaps(rounds=10_000, replications=20):
    """The mean final Nash gap and its standard error, with each basis."""
    linear = games.get("logistic-2x2")
    bases = {"linear": linear, "cubic": linear.with_features(cubic, vectorized=True)}
    return {
        name: evaluation.run(game, AGENT, AGENT, rounds=rounds, replications=replications).summary()[
            "final_gap"
        ]
        for name, game in bases.items()
    }


if __name__ == "__main__":
    for name, gap in final_gaps().items():
        print(f"{name:>6} basis: final Nash gap {gap['mean']:.4f} (SE {gap['se']:.4f})")
