"""The final Nash gap of examples/self_play_magnet.py ÷ uniform play's, over five seeds. Needs PyTorch.

python benchmarks/networks.py
"""

import runpy
import time
from pathlib import Path

import numpy as np
from common import print_header, print_row, run_parts

from ongamelearn import games

EXAMPLE = runpy.run_path(str(Path(__file__).parents[1] / "examples/self_play_magnet.py"))
SEEDS = range(1, 6)  # seed 0 and another random game served to choose its constants


def relative_gaps(game, pull):
    curves = ([gap for _, gap in EXAMPLE["train"](game, pull, seed, points=1)] for seed in SEEDS)
    found = [last / first for first, last in curves]
    return f"{np.median(found):.3f} ({min(found):.3f} to {max(found):.3f})"


def self_play():
    print_header("game", "with the magnet", "without", "CPU seconds a run")
    for name in ("contextual-2x2", "random-nonlinear"):
        started = time.process_time()
        found = [relative_gaps(games.get(name), pull) for pull in (EXAMPLE["PULL"], 0.0)]
        print_row(name, *found, f"{(time.process_time() - started) / (2 * len(SEEDS)):.0f}")


if __name__ == "__main__":
    run_parts(self_play)
