"""Today's speed beside release 931ca4e's, in turns, in CPU time on one core. Needs the git history.

python benchmarks/release.py [WORD…]    # only the rows with one of these words
"""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from common import print_header, print_row, verdict
from workloads import WORKLOADS

RELEASE, TURNS = "931ca4e", 6  # the first turn compiles
HERE = Path(__file__).parent


def worker(**environment):
    return subprocess.Popen(
        [sys.executable, HERE / "workloads.py"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"} | environment,
    )


def seconds(process, name):
    print(name, file=process.stdin, flush=True)
    return float(process.stdout.readline())


def main():
    print_header("work", "now, s", "the release, s", "speed-up", "target")
    with tempfile.TemporaryDirectory() as folder:
        checkout = Path(folder, "ongamelearn")
        subprocess.run(["git", "clone", "--quiet", HERE.parent, checkout], check=True)
        subprocess.run(["git", "checkout", "--quiet", RELEASE], cwd=checkout, check=True)
        (checkout / "__init__.py").touch()  # so that it comes before an installed copy
        with worker() as now, worker(PYTHONPATH=folder) as then:
            for name, (_, target) in WORKLOADS.items():
                if any(word in name for word in sys.argv[1:] or [""]):
                    turns = [(seconds(now, name), seconds(then, name)) for _ in range(TURNS)]
                    ours, theirs = map(min, zip(*turns, strict=True))
                    print_row(name, f"{ours:.2f}", f"{theirs:.2f}", *verdict(theirs / ours, target))


if __name__ == "__main__":
    main()
