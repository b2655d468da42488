"""Each baseline's best settings for each track, from `python benchmarks/tuning.py`."""

from ...agents.batch import BatchAgent
from ...agents.registry import REGISTRY, batched
from .entrants import Entrants
from .tracks import TRACKS

# For self-play, safety and exploitation. Published scores depend on these.
TUNED: dict[str, tuple[str, str, str]] = {
    "ongamelearn-greedy": ("eta=0.3", "eta=3,epsilon=0.01", "eta=0.3,epsilon=0.01"),
    "ongamelearn-ucb": ("c=0.1,eta=0.3,epsilon=0.01", "c=0.1,eta=1", "c=0.1,eta=3,epsilon=0.01"),
    "ongamelearn-ts": ("eta=0.3,epsilon=0.01", "eta=1,epsilon=0.01", "eta=3,epsilon=0.01"),
    "exp3": ("eta=0.3", "eta=1", "eta=3"),
    "exp3-ix": ("eta=0.3", "eta=1", "eta=1"),
    "tsallis-inf": ("eta=0.6", "eta=0.6", "eta=6"),
    "exp4": ("gamma=0.03", "gamma=0.1", "gamma=0.1"),
    "lc-tsallis-inf": ("eta=0.6", "eta=2", "eta=6"),
    "linucb": ("alpha=1", "alpha=1", "alpha=1"),
    "squarecb": ("gamma=1", "gamma=1", "gamma=10"),
    "matrix-ucb": ("c=0.3", "c=0.3", "c=0.3"),
    "log-barrier": ("gamma=0.1", "gamma=0.3", "gamma=0.1"),
    "mmd": ("alpha=0.1,eta=2", "alpha=0.03,eta=2", "alpha=0.01,eta=50"),
    "fictitious-play": ("epsilon_decay=0.03", "epsilon_decay=0.03", "epsilon_decay=0.5"),
    "regret-matching": ("epsilon_decay=0.03", "epsilon_decay=0.2", "epsilon_decay=0.5"),
}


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
