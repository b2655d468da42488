"""Each baseline's best settings for each track, from `python benchmarks/tuning.py`."""

from ...agents.batch import BatchAgent
from ...agents.registry import REGISTRY, batched
from .entrants import Entrants
from .tracks import TRACKS

# For self-play, safety and exploitation. Published scores depend on these.
TUNED: dict[str, tuple[str, str, str]] = {}


def tuned_settings(entrants: Entrants, track: str) -> dict[str, str]:
    """By name, for the entrants that are built-in agents without settings."""
    kinds = {name: entrants.config[name]["label"] for name in entrants.agents}
    return {
        name: TUNED[kind][list(TRACKS).index(track)]
        for name, kind in kinds.items()
        if kind in TUNED and type(entrants.agents[name]) is REGISTRY[kind]
    }


def with_settings(entrants: Entrants, settings: dict[str, str]) -> list[BatchAgent]:
    agents = dict(entrants.agents)
    for name, written in settings.items():
        agents[name] = batched(f"{entrants.config[name]['label']}:{written}")
        agents[name].label = name
    return list(agents.values())
