"""`ongamelearn reproduce`"""

from typing import Annotated

import typer

from ..output import JsonFlag
from ..progress import playing
from ..results import print_results
from ..study_options import WorkOptions


def reproduce(
    *,
    quick: Annotated[
        bool, typer.Option("--quick", help="Fewer and shorter runs, for rough verdicts.")
    ] = False,
    work: WorkOptions,
    as_json: JsonFlag = False,
) -> None:
    """Run the paper's experiments, and check each of its claims."""
    from ... import evaluation

    with playing(work.out) as progress:
        found = evaluation.reproduce(quick=quick, progress=progress, **work.arguments())
    print_results(found, as_json, work.out)
