from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

from ongamelearn import games

SAMPLE = Path(__file__).parents[2] / "fixtures/format-1/game.toml"
SLOPES = np.arange(12).reshape(2, 2, 3) / 100
tidy_names = st.text("ab1é=+-'\"\\,;|<{.% ", min_size=1, max_size=5).filter(
    lambda s: s == " ".join(s.split())
)


@st.composite
def matrix_games(draw, names):
    rows, columns = (draw(st.lists(names, min_size=1, max_size=4, unique=True)) for _ in range(2))
    payoffs = draw(arrays(float, (len(rows), len(columns)), elements=st.floats(-1e50, 1e50)))
    return games.Game(payoffs, maximizer="row", row_actions=rows, column_actions=columns)


def again(game, path, **options):
    games.write(game, path)
    return games.read(path, **options)


@pytest.mark.parametrize(
    ("ending", "names"),
    [
        ("csv", tidy_names),
        ("nfg", tidy_names.filter(lambda name: name.isprintable() and "\\" not in name)),
        ("toml", st.text()),
    ],
)
@settings(max_examples=80)
@given(data=st.data())
@pytest.mark.filterwarnings("ignore:Most opposite cells", "ignore:These payoffs look like")
def test_a_matrix_game_reads_back_the_same(saved, ending, names, data):
    game = data.draw(matrix_games(names))
    back = again(game, saved("", f"game.{ending}"), maximizer="row")
    assert np.array_equal(back.payoffs, game.payoffs)
    assert (back.row_actions, back.column_actions) == (game.row_actions, game.column_actions)


@pytest.mark.parametrize(
    "noise", [0.1, [[1, 2], [3, 4]], games.StudentT([[1, 2], [3, 4]], 5), games.Bernoulli(-9, 9)]
)
@pytest.mark.parametrize(
    "contexts",
    [
        {"constant": games.Uniform(1, 2), 'a "b"': games.Normal(1, 2, high=3)},
        [games.Discrete([1, 2, 4], [3, 2, 1]), games.Discrete([5])],
        pd.DataFrame(np.random.default_rng(0).random((20, 2)), columns=["rain", "wind"]),
    ],
)
def test_a_linear_game_reads_back_the_same(tmp_path, contexts, noise):
    game = games.Game(SLOPES, maximizer="column", noise=noise, contexts=contexts, rounds=7)
    back = again(game, tmp_path / "fit.toml")
    assert (back.name, back.maximizer, back.rounds) == ("fit", "column", 7)
    assert (back.context_names, back.noise.describe()) == (game.context_names, game.noise.describe())
    drawn = (each.sample(np.random.default_rng(1), 50) for each in (game, back))
    assert all(map(np.array_equal, *drawn))


@pytest.mark.parametrize("contexts", [[stats.expon(), games.Uniform()], lambda rng, n: rng.random((n, 2))])
def test_other_contexts_are_saved_as_a_sample(tmp_path, contexts):
    game = games.Game(SLOPES, maximizer="row", contexts=contexts)
    with pytest.warns(UserWarning, match="a sample of 4,096"):
        assert again(game, tmp_path / "game.toml").value == pytest.approx(game.value, abs=0.01)


def test_the_first_format_stays_readable_and_is_what_is_written(tmp_path):
    game = games.read(SAMPLE)
    at = {"demand": 2, "warmth": 3, "weekend": 1}
    assert game.payoffs_at(at) == pytest.approx(np.array([[1.2, 1.4], [0.1, 3.8]]))
    games.write(game, tmp_path / "game.toml")
    assert (tmp_path / "game.toml").read_text() == SAMPLE.read_text()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format = 1", "format = 99", "Upgrade"),
        ("maximizer", "maximiser", "Did you mean 'maximizer'"),
        ('maximizer = "column"', "", "needs a line `maximizer"),
        ('"uniform"', '"unifrom"', "Did you mean 'uniform'"),
        ("    [0.3, 0.4],\n", "", "'demand' have shape"),
        ("df = 4.0", "df = true", "df of noise"),
        ("rounds = 500", "rounds 500", "line 3"),
        ('"discrete"\nvalues = [0.0, 1.0]\nweights = [5.0, 2.0]', '"table"\nvalues = [1]', "all must"),
    ],
)
def test_faults_in_toml_are_named(saved, old, new, message):
    with pytest.raises(games.InputError, match=message):
        games.read(saved(SAMPLE.read_text().replace(old, new), "game.toml"))


@settings(max_examples=100)
@given(st.data())
def test_damaged_toml_gives_our_own_error(survives_damage, data):
    survives_damage(data, SAMPLE.read_bytes(), "game.toml")


def test_a_column_maximizer_keeps_its_equilibrium_in_nfg(tmp_path):
    game = games.Game([[3, -1], [0, 2]], maximizer="column")
    with pytest.warns(UserWarning, match="signs reversed"):
        back = again(game, tmp_path / "game.nfg")
    assert (back.value, *back.solve().row) == pytest.approx((-game.value, *game.solve().row))


def test_a_formula_stays_text_in_csv(tmp_path):
    games.write(games.Game([[1]], maximizer="row", row_actions=["=1+1"]), tmp_path / "game.csv")
    assert (tmp_path / "game.csv").read_text().splitlines()[1] == "'=1+1,1.0"


@pytest.mark.parametrize(
    ("game", "name", "message"),
    [
        ("logistic-2x2", "a.toml", "Only a linear"),
        ("contextual-2x2", "a.csv", "toml"),
        ("oneill", "a.x", "End it"),
    ],
)
def test_what_a_format_cannot_hold_is_refused_and_nothing_is_lost(saved, game, name, message):
    path = saved("kept", name)
    with pytest.raises(games.InputError, match=message):
        games.write(game, path)
    assert path.read_text() == "kept"
