import runpy
import warnings
from pathlib import Path

import pytest

from ongamelearn import evaluation

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session")
def analyze():
    """`evaluation.analyze` with the usual column names. Its warnings are checked in the summary."""

    def call(log, **options):
        usual = {"row": "row", "column": "column", "payoff": "payoff", "maximizer": "row"}
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            return evaluation.analyze(log, **usual | options)

    return call


@pytest.fixture(scope="session")
def live():
    return runpy.run_path(str(ROOT / "examples" / "live.py"))
