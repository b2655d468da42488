"""What the paper claims, where it does so, and the criterion that judges each claim."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import pandas as pd

from . import criteria
from .criteria import Criterion
from .experiments import Run


class Claim(NamedTuple):
    """`sources` names the experiments that the claim is made of, each with its place in the paper."""

    text: str
    paper: str
    criterion: Criterion
    sources: Mapping[str, str]


def _linear(*places: str) -> dict[str, str]:
    return dict(zip(("matrix-2x2", "contextual-2x2", "matrix-4x4", "contextual-4x4"), places, strict=True))


_STRATEGIES = _linear("Fig. 2", "Fig. 4", "Fig. 16", "Fig. 19")
_VALUE = _linear("Fig. 2", "Fig. 6", "Fig. 15", "Fig. 20")
_REGRET = _linear(*["regret theorem"] * 4)
_INFERENCE = _linear("Figs. 3, 11", "Figs. 5, 12", "Figs. 17, 18", "Fig. 21")
_INFERENCE |= {"hotel-pricing": "Fig. 7", "logistic-2x2": "Fig. 14"}
_TAILS = {"matrix-tails": "first tail bound", "contextual-tails": "second tail bound"}

CLAIMS = (
    Claim(
        "Strategies converge",
        "distance → 0",
        criteria.strategies_converge,
        _STRATEGIES | {"logistic-2x2": "Fig. 13"},
    ),
    Claim("Greedy and UCB play alike", "curves overlap", criteria.greedy_and_ucb_overlap, _STRATEGIES),
    Claim(
        "Baselines stay further away",
        "slower or never",
        criteria.baselines_stay_further,
        _STRATEGIES | {"matrix-2x2": "Figs. 2, 9, 10"},
    ),
    Claim("Coefficients' intervals cover", "0.95", criteria.intervals_cover, _INFERENCE),
    Claim(
        "Standard errors are right, with no bias",
        "SE/SD 1, bias 0",
        criteria.errors_are_calibrated,
        _INFERENCE,
    ),
    Claim(
        "The DR error shrinks as 1/√T or faster",
        "slope -0.5",
        criteria.dr_error_shrinks,
        _VALUE | {"hotel-pricing": "Fig. 8"},
    ),
    Claim("Baselines' DR values are worse", "biased or noisier", criteria.baselines_misjudge_value, _VALUE),
    Claim("The value is as stated", "1.4", criteria.value_is(1.4, within=0.005), {"matrix-2x2": "Fig. 2"}),
    Claim("The value is as stated", "2.0", criteria.value_is(2.0, within=0.005), {"matrix-4x4": "Fig. 15"}),
    Claim("The value is as stated", "$29.4", criteria.value_is(29.4, within=3), {"hotel-pricing": "Fig. 8"}),
    Claim(
        "The DR value tends to V†", "V†", criteria.value_is(None, within=0.003), {"logistic-2x2": "Fig. 13"}
    ),
    Claim("Regret is sublinear", "slope ≤ 0.75", criteria.regret_is_sublinear, _REGRET),
    Claim("Large errors are rare", "frequency ≤ bound", criteria.tails_are_bounded, _TAILS),
)


def claims_table(runs: Mapping[str, Sequence[Run]]) -> pd.DataFrame:
    """One row a claim about an experiment: experiment, claim, paper, source, ours, criterion and holds."""
    rows = [
        {"experiment": name, "claim": claim.text, "paper": claim.paper, "source": claim.sources[name]}
        | claim.criterion(played)._asdict()
        for name, played in runs.items()
        for claim in CLAIMS
        if name in claim.sources
    ]
    return pd.DataFrame(rows)
