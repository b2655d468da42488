import numpy as np
import pytest

from ongamelearn import games


def payoffs(settings, count=200):
    return games.get(f"random-nonlinear:{settings}").sample(np.random.default_rng(0), count)[1]


def test_a_nonlinear_game_depends_on_its_seed_alone():
    np.testing.assert_array_equal(payoffs("seed=3"), payoffs("seed=3"))
    assert not np.allclose(payoffs("seed=3"), payoffs("seed=4"))


@pytest.mark.parametrize("contexts", [1, 2, 10])
def test_nonlinear_payoffs_have_variance_1_whatever_the_columns(contexts):
    found = np.array([payoffs(f"rows=4,columns=5,contexts={contexts},seed={seed}") for seed in range(20)])
    assert found.shape == (20, 200, 4, 5)
    assert found.var() == pytest.approx(1, abs=0.15)


def test_a_higher_frequency_leaves_more_that_a_line_cannot_fit():
    def unexplained(frequency):
        contexts, matrices = games.get(f"random-nonlinear:frequency={frequency}").sample(
            np.random.default_rng(0), 2000
        )
        cells = matrices.reshape(len(contexts), -1)
        return np.linalg.lstsq(contexts, cells)[1].sum() / (cells.var(axis=0).sum() * len(cells))

    assert unexplained(0.05) < 0.01 < 0.2 < unexplained(2) < unexplained(6)
