"""Each criterion passes on a sound run, and fails once that run is spoilt in the way that it looks for."""

from dataclasses import replace

import numpy as np
import pytest

from ongamelearn.evaluation.parallel.scheduler import Execution
from ongamelearn.evaluation.reproduction import criteria, measures, tail_bounds
from ongamelearn.evaluation.reproduction.experiments import EXPERIMENTS, VARIANTS, Experiment, Run, Size
from ongamelearn.evaluation.reproduction.run import play_all
from ongamelearn.evaluation.study.result import study_from


def play(experiment, size):
    return play_all({"only": experiment.plans(size, seed=0)}, Execution())["only"]


@pytest.fixture(scope="module")
def runs():
    return play(Experiment("matrix-2x2", VARIANTS[:2], ("exp3",)), Size(100, 0.15))


def spoilt(run, name, change):
    measured, curves = run.measured, run.measured.curves
    if (metric := name.removeprefix("curve/")) != name:
        measured = replace(measured, curves=curves | {metric: change(curves[metric])})
    else:
        measured = replace(measured, **{name: change(getattr(measured, name))})
    return Run(run.plan, measured, study_from(run.plan, measured))


@pytest.mark.parametrize(
    ("criterion", "name", "change"),
    [
        (criteria.strategies_converge, "curve/distance", lambda values: values + 0.3),
        (criteria.greedy_and_ucb_overlap, "curve/distance", lambda values: values * 2),
        (criteria.baselines_stay_further, "curve/distance", lambda values: values + 0.3),
        (criteria.dr_error_shrinks, "curve/dr_value", lambda values: values + 0.02),
        (criteria.baselines_misjudge_value, "curve/dr_value", lambda values: values + 0.02),
        (criteria.regret_is_sublinear, "curve/regret", lambda values: values**2),
        (criteria.intervals_cover, "margins", lambda values: values * 0.6),
        (criteria.intervals_cover, "margins", lambda values: values * np.nan),
        (criteria.errors_are_calibrated, "standard_errors", lambda values: values * 1.6),
        (criteria.errors_are_calibrated, "coefficients", lambda values: values + 0.005),
        (criteria.value_is(1.4, within=0.005), "dr_value", lambda values: values - 0.01),
        (criteria.value_is(None, within=0.003), "dr_value", lambda values: values + 0.01),
    ],
)
def test_a_criterion_can_pass_and_fail(runs, criterion, name, change):
    assert criterion(runs).holds
    assert not criterion([spoilt(runs[0], name, change), *runs[1:]]).holds


def test_a_tail_bound_fails_if_it_is_exceeded_or_says_nothing():
    greedy = Experiment("tails", EXPERIMENTS[-1].learners[:1], game=EXPERIMENTS[-1].game)
    (run,) = play(greedy, Size(30, 0.2))
    assert criteria.tails_are_bounded([run]).holds
    assert not criteria.tails_are_bounded([spoilt(run, "coefficients", lambda values: values + 0.2)]).holds
    assert not criteria.tails_are_bounded(play(greedy, Size(30, 0.01))).holds


def test_tail_bounds_are_the_theorems():
    t, epsilon, mk, sigma, d, size, least = 4000, 0.6, 6, 0.3, 3, 1.5, 0.4
    first = np.exp(-t * epsilon**2 / (8 * mk)) + 2 * np.exp(-t * epsilon**2 * 0.05**2 / (4 * mk * sigma**2))
    assert tail_bounds.matrix_tail_bound(0.05, t, epsilon, mk, sigma) == pytest.approx(first)
    below = 8 * d * mk**2 * sigma**2 * (1 + t * epsilon**2 * least / (2 * mk))
    second = d * np.exp(-t * epsilon**2 * least / (8 * mk * size**2))
    for h in (0.45, 0.9):  # each term dominates once
        rest = (1 + t * size**2) ** (d / 2) * np.exp(-(t**2) * epsilon**4 * least**2 * h**2 / below)
        found = tail_bounds.contextual_tail_bound(
            h, t, epsilon, mk, sigma, d=d, largest=size, eigenvalue=least
        )
        assert found == pytest.approx(second + rest)


@pytest.mark.slow
def test_the_slope_and_its_error_match_repeated_samples():
    rng, rounds = np.random.default_rng(0), np.arange(10, 1001, 10)
    walks = rng.standard_normal((150, 100, len(rounds))).cumsum(axis=-1)
    slopes, errors = np.transpose([measures.log_log_slope(rounds, np.abs(walk) / rounds) for walk in walks])
    assert slopes.mean() == pytest.approx(-0.5, abs=0.015)
    assert errors.mean() == pytest.approx(slopes.std(), rel=0.2)


@pytest.mark.slow
@pytest.mark.parametrize("game", ["matrix-2x2", "matrix-4x4", "contextual-2x2", "contextual-4x4"])
def test_the_dr_error_of_greedy_shrinks_at_the_papers_rate(game):
    (run,) = play(Experiment(game, VARIANTS[:1]), Size(200 if "2x2" in game else 60, 1.0))
    curve = run.study.curves().query("metric == 'dr_error' and round >= @run.plan.rounds / 10")
    slope = np.polyfit(np.log(curve["round"]), np.log(curve["mean"]), 1)[0]
    assert slope <= -0.4
