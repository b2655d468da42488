"""A game from scikit-learn's digits: the picture is the context, and its hidden digit picks the payoffs."""

import numpy as np
from sklearn.datasets import load_digits

from ongamelearn import evaluation, games


def digits_game():
    pictures, digits = load_digits(return_X_y=True)
    payoffs = np.random.default_rng(0).normal(size=(10, 3, 3))
    return games.from_classes(pictures / 16, digits, payoffs, maximizer="row", noise=0.1, name="digits")


def main(rounds=5000, replications=5):
    entrants = ["ongamelearn", "linucb", "log-barrier", "uniform"]
    found = evaluation.compare(digits_game(), entrants, rounds=rounds, replications=replications)
    results = found.table("results").set_index("agent")[["relative_regret", "final_gap"]]
    print(results.round(3))
    return results


if __name__ == "__main__":
    main()
