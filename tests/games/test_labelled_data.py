import pickle

import numpy as np
import pandas as pd
import pytest

from ongamelearn import games

TABLES = {"cat": [[1, 0], [0, 1]], "dog": [[3, 0], [0, 1]]}


def test_each_drawn_row_has_its_labels_matrix():
    rng = np.random.default_rng(0)
    features, matrices = rng.normal(size=(200, 3)).round(3), rng.normal(size=(3, 2, 4))
    game = games.from_classes(features, 10 * features.argmax(axis=1), matrices, maximizer="column")
    contexts, drawn = pickle.loads(pickle.dumps(game)).sample(rng, 500)
    np.testing.assert_array_equal(drawn, matrices[contexts[:, 1:].argmax(axis=1)])
    values = games.solve(matrices, maximizer="column").value
    assert game.value == pytest.approx(values[features.argmax(axis=1)].mean())


def test_equal_rows_share_their_mean_and_other_contexts_take_the_nearest():
    features = pd.DataFrame({"ears": [0.0, -0.0, 5.0]})
    game = games.from_classes(features, pd.Series(["cat", "dog", "dog"]), TABLES, maximizer="row", noise=0.1)
    assert [game.payoffs_at({"ears": each})[0, 0] for each in (0, 1, 4, 5, 9)] == [2, 2, 3, 3, 3]


@pytest.mark.parametrize(
    ("labels", "payoffs", "message"),
    [
        (["cat"], TABLES, "one for each of 2 rows"),
        (["cat", "cow"], TABLES, "no matrix for the labels 'cow'"),
        (["cat", None], TABLES, "Row 1 .* has no label"),
        (["cat", 1], np.ones((2, 2, 2)), "mix text and numbers"),
        ([0, 1], np.ones((3, 2, 2)), "each of 2 classes"),
    ],
)
def test_labels_and_payoffs_must_match(labels, payoffs, message):
    with pytest.raises(games.InputError, match=message):
        games.from_classes([[0], [1]], labels, payoffs, maximizer="row")


def test_labelled_tables_name_the_actions_in_any_order():
    table = pd.DataFrame([[1, 2], [3, 4]], index=["check", "pass"], columns=["cheat", "wait"])
    game = games.from_classes(
        [[0], [1]], ["a", "b"], {"a": table, "b": 2 * table.iloc[::-1, ::-1]}, maximizer="row"
    )
    assert (game.row_actions, game.column_actions) == (("check", "pass"), ("cheat", "wait"))
    assert game.payoffs_at([1]).tolist() == [[2, 4], [6, 8]]
    with pytest.raises(games.InputError, match="'b' name other actions"):
        games.from_classes([[0], [1]], ["a", "b"], {"a": table, "b": table.T}, maximizer="row")


@pytest.mark.parametrize("column", [["phone", "web"], [1, np.nan]])
def test_a_feature_that_is_no_number_is_named(column):
    with pytest.raises(games.InputError, match="The feature 'channel'"):
        games.from_classes(
            pd.DataFrame({"hour": [1, 2], "channel": column}), ["cat", "dog"], TABLES, maximizer="row"
        )


def test_tables_of_different_shapes_are_named():
    with pytest.raises(games.InputError, match=r"\(3, 3\) for 'dog'"):
        games.from_classes([[0], [1]], ["cat", "dog"], TABLES | {"dog": np.eye(3)}, maximizer="row")
