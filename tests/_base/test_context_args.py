"""An analysis, its fitted game, that game's file and a study of it all read at= alike."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from ongamelearn import evaluation, games

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


@pytest.fixture(scope="module")
def readers(format_1, tmp_path_factory):
    analysis, path = evaluation.load(format_1 / "analysis"), tmp_path_factory.mktemp("game") / "game.toml"
    games.write(analysis.game(), path)
    study = evaluation.run(analysis.game(), "uniform", "uniform", rounds=60, replications=1)
    return analysis.equilibrium, analysis.game().solve, games.read(path).solve, study.equilibrium


@pytest.mark.parametrize("reader", range(4))
@pytest.mark.parametrize("at", [{"foot": "rigth"}, ["rigth"]])
def test_a_mistyped_level_is_refused(readers, reader, at):
    with pytest.raises(games.InputError, match=r"level of foot.*L, R"):
        readers[reader](at)


@pytest.mark.filterwarnings("error")
def test_the_first_level_is_known_by_name_in_format_2():
    game = games.read(Path(__file__).parents[1] / "fixtures/format-2/game.toml")
    np.testing.assert_allclose([game.solve({"Foot": foot}).value for foot in "lR"], [1.4, 2.4])
    with pytest.raises(games.InputError, match="level of foot"):
        game.solve({"foot": "left"})


def test_pandas_labels_are_read_by_name_where_they_name_the_columns():
    game, rows = games.get("contextual-2x2"), pd.DataFrame({"id": ["a", "b"], "z2": [1, 2], "z1": [4, 3]})
    assert game.context(rows).tolist() == [[1, 4, 1], [1, 3, 2]]
    assert game.context(rows.iloc[0]).tolist() == [1, 4, 1]
    assert game.context(pd.Series([1, 4])).tolist() == [1, 1, 4]


def test_a_row_of_a_log_names_its_own_context():
    rng = np.random.default_rng(0)
    log = pd.DataFrame({name: rng.choice(["left", "right"], 300) for name in ("foot", "kick", "dive")})
    log = log.assign(minute=rng.uniform(0, 90, 300), goal=rng.normal(size=300) + (log.kick != log.dive))
    found = evaluation.analyze(
        log, row="kick", column="dive", payoff="goal", maximizer="row", context=["minute", "foot"]
    )
    expected = found.equilibrium({"foot": log.foot[0], "minute": log.minute[0]})
    for row in (log.iloc[0], log.iloc[[0]]):
        pd.testing.assert_frame_equal(found.equilibrium(row), expected)
