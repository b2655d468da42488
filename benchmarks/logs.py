"""How `analyze`'s time grows with the rows.

python benchmarks/logs.py
"""

import tempfile
from pathlib import Path

from common import print_header, print_row, race, run_parts
from simulated_logs import PROBABILITIES, analyze, simulated_log

from ongamelearn import games


def seconds(game, folder):
    """From the CSV file to the summary. Ten small logs race one large one, so both meet the same noise."""
    small, large = Path(folder, "small.csv"), Path(folder, "large.csv")
    for path, rows in ((small, 10**5), (large, 10**6)):
        simulated_log(game, "uniform", rows, seed=0).to_csv(path, index=False)
    options = {"maximizer": game.maximizer, "context": game.context_names[1:], **PROBABILITIES}
    ten, one = race(
        lambda: [analyze(small, **options) for _ in range(10)], lambda: analyze(large, **options), repeats=3
    )
    return ten / 10, one


def timing():
    print_header("game", "100,000 rows", "1,000,000 rows", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        for name in ("matrix-4x4", "contextual-2x2"):
            small, large = seconds(games.get(name), folder)
            print_row(name, f"{small:.2f} s", f"{large:.1f} s", f"{large / small:.1f}")


if __name__ == "__main__":
    run_parts(timing)
