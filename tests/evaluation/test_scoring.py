import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from ongamelearn import agents, envs, evaluation, games
from ongamelearn.games import InputError

HALF = [0.5, 0.5]


def random_case(seed):
    rng = np.random.default_rng(seed)
    m, k = rng.integers(1, 7, size=2)
    return rng.normal(size=(m, k)), rng.dirichlet(np.ones(m)), rng.dirichlet(np.ones(k))


def test_a_matrix_game_by_hand():
    """The row pays (2, 1), (0.5, 2), whose value is 1.4."""
    found = evaluation.score("matrix-2x2", row=[1, 0], column=lambda context: HALF)
    assert (found.value, found.true_value, found.gap) == pytest.approx((1.5, 1.4, 2 - 1.25))
    assert (found.row_exploitability, found.column_exploitability) == pytest.approx((2 - 1.4, 1.4 - 1.25))


def test_one_side_alone():
    row, column = evaluation.score("matrix-2x2", row=[1, 0]), evaluation.score("matrix-2x2", column=HALF)
    assert (row.row_exploitability, column.column_exploitability) == pytest.approx((0.6, 0.15))
    assert row.gap is row.value is row.column_exploitability is column.row_exploitability is None


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_contextual_game_against_its_integrals(vectorized):
    """diag(z, 1) with z uniform on (0, 1): the equilibrium is (1, z)/(1 + z), and V* = 1 − ln 2."""
    coefficients = [[[0, 1], [0, 0]], [[0, 0], [1, 0]]]
    game = games.Game(coefficients, maximizer="row", contexts=[games.Uniform(0, 1)])
    found = evaluation.score(game, lambda z: z / z.sum(axis=-1, keepdims=True), HALF, vectorized=vectorized)
    value = 1 - np.log(2)
    assert (found.value, found.true_value) == pytest.approx((value, value), abs=1e-6)
    assert found.row_exploitability == pytest.approx(0, abs=1e-9)
    assert (found.gap, found.column_exploitability) == pytest.approx((0.5 - value,) * 2, abs=1e-6)


def test_policies_are_given_the_features_that_players_see():
    game = games.Game([[[0, 1]], [[0, -1]]], maximizer="row", contexts=[-3.0, 2.0])
    game = game.with_features(lambda z: [z[1] > 0, z[1] < 0])
    found = evaluation.score(game, row=lambda z: z[1:], column=[1])
    assert (found.gap, found.value) == pytest.approx((0, 2.5))


def test_a_samplers_many_contexts_are_thinned_for_a_function_of_one():
    game = games.Game([[[0, 1]], [[0, -1]]], maximizer="row", contexts=lambda rng, n: rng.normal(size=n))
    asked = []
    found = evaluation.score(game, row=lambda z: asked.append(z) or [z[1] > 0, z[1] <= 0])
    assert len(asked) == 2**16
    assert found.row_exploitability == pytest.approx(0, abs=1e-12)
    assert found.true_value == pytest.approx(np.sqrt(2 / np.pi), abs=0.01)


@given(st.integers(0, 10**6), st.sampled_from(["row", "column"]))
def test_the_exploitabilities_add_up_to_the_gap_and_swap_with_the_seats(seed, maximizer):
    payoffs, x, y = random_case(seed)
    found = evaluation.score(games.Game(payoffs, maximizer=maximizer), x, y)
    swapped = evaluation.score(games.Game(-payoffs.T, maximizer=maximizer), y, x)
    assert found.row_exploitability + found.column_exploitability == pytest.approx(found.gap, abs=1e-9)
    assert swapped.column_exploitability == pytest.approx(found.row_exploitability, abs=1e-9)
    assert found.value == pytest.approx(x @ payoffs @ y)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({}, "needs a policy"),
        ({"row": [0.5, 0.6]}, "row policy must be probabilities"),
        ({"column": [1, 0, 0]}, "column policy must hold 2"),
        ({"row": [HALF, HALF]}, "one vector or a function"),
        ({"row": "uniform"}, "or an Agent"),
        ({"row": lambda z: 1}, "a list of numbers for each context"),
        ({"row": lambda z: [np.nan, 1]}, "finite"),
        ({"row": lambda z: [2, -1]}, "none negative"),
        ({"row": lambda z: HALF, "vectorized": True}, "a list of numbers for each context"),
    ],
)
def test_bad_policies(settings, message):
    with pytest.raises(InputError, match=message):
        evaluation.score("matrix-2x2", **settings)


def spiel_score(rewards, x, y):
    """NashConv, and what the row and the column get from a best response, for the row's `rewards`."""
    pyspiel = pytest.importorskip("pyspiel")
    from open_spiel.python import policy
    from open_spiel.python.algorithms import exploitability

    game = pyspiel.convert_to_turn_based(pyspiel.create_matrix_game(rewards.tolist(), (-rewards).tolist()))
    table = policy.TabularPolicy(game)
    for (state,), strategy in zip(table.states_per_player, (x, y), strict=True):
        table.policy_for_key(state)[: len(strategy)] = strategy
    found = exploitability.nash_conv(game, table, return_only_nash_conv=False)
    return found.nash_conv, *(found.player_improvements + np.array([1, -1]) * (x @ rewards @ y))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize(("maximizer", "sign"), [("row", 1), ("column", -1)])
def test_against_open_spiel_on_random_contextual_games(seed, maximizer, sign):
    rng = np.random.default_rng(seed)
    m, k = rng.integers(2, 7, size=2)
    coefficients, table = rng.normal(size=(m, k, 3)), rng.normal(size=(4, 2))
    weights = rng.normal(size=(m, 3)), rng.normal(size=(k, 3))
    row, column = (lambda z, w=w: np.exp(w @ z) / np.exp(w @ z).sum() for w in weights)
    contexts = np.column_stack([np.ones(4), table])
    scores = [spiel_score(sign * coefficients @ z, row(z), column(z)) for z in contexts]
    gap, rows_best, columns_best = np.mean(scores, axis=0)
    found = evaluation.score(games.Game(coefficients, maximizer=maximizer, contexts=table), row, column)
    assert found.gap == pytest.approx(gap, abs=1e-9)
    assert found.row_exploitability == pytest.approx(columns_best + sign * found.true_value, abs=1e-9)
    assert found.column_exploitability == pytest.approx(rows_best - sign * found.true_value, abs=1e-9)


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_scoring_an_agent_leaves_it_untouched():
    env = envs.parallel_env("matrix-2x2", max_cycles=50)
    scored, other = (evaluation.play(env, "ongamelearn-ts", "exp3").agents[0] for _ in range(2))
    evaluation.score(env.game, scored)
    assert scored.policy([1]).tolist() == other.policy([1]).tolist()


@pytest.mark.filterwarnings("ignore::UserWarning")
def test_oracles_are_scored_in_each_context():
    game = games.Game(np.arange(8).reshape(2, 2, 2) % 3, maximizer="row", contexts=[[-2], [0], [3]])
    env = envs.parallel_env(game, max_cycles=5)
    responder, nash = evaluation.play(env, "best-response-oracle", "nash-oracle").agents
    assert evaluation.score(game, column=nash).column_exploitability == pytest.approx(0, abs=1e-12)
    found = evaluation.score(game, responder, [0.9, 0.1])
    assert found.value - found.true_value == pytest.approx(found.column_exploitability)


def test_an_agent_that_has_no_seat_is_refused():
    with pytest.raises(games.InputError, match="reset"):
        evaluation.score("matrix-2x2", agents.make("exp3"))


def test_a_series_of_probabilities_is_read_by_its_actions():
    game = games.get("penalty-kicks")
    backwards = pd.Series([0.3, 0.7], index=game.row_actions).iloc[::-1]
    assert evaluation.score(game, row=backwards) == evaluation.score(game, row=[0.3, 0.7])


def test_a_function_that_expects_a_stack_is_told_what_it_was_given():
    with pytest.raises(IndexError, match="vectorized=True gives a stack"):
        evaluation.score("contextual-2x2", row=lambda contexts: contexts[:, :2])
