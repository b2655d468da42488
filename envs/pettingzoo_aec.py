"""The game as a PettingZoo environment in which players take turns."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from pettingzoo.utils.conversions import parallel_to_aec_wrapper

from .._base.errors import InputError
from ..agents import Seat
from ..games import Game
from .base import DEFAULT_GAME, NOT_RUNNING
from .pettingzoo_parallel import PLAYERS, ParallelGameEnv
from .spaces import checked_action


class TurnEnv(parallel_to_aec_wrapper[str, NDArray[Any], Any]):
    """`parallel_env`, with the same arguments, in PettingZoo's agent-by-agent (AEC) form.

    `player_0` acts first, but `player_1` sees nothing of that action until it has acted too.

    >>> env = envs.env("penalty-kicks")
    >>> env.reset(seed=0)
    >>> env.step(0)
    >>> env.agent_selection
    'player_1'
    """

    def __init__(self, game: Game | str = DEFAULT_GAME, **settings: Any) -> None:
        self._parallel = ParallelGameEnv(game, **settings)
        super().__init__(self._parallel)
        self.game = self._parallel.game
        self.agents, self.agent_selection, self._observations = [], PLAYERS[0], {}

    @property
    def max_cycles(self) -> int:
        """The rounds in an episode."""
        return self._parallel.max_cycles

    @max_cycles.setter
    def max_cycles(self, rounds: int) -> None:
        self._parallel.max_cycles = rounds

    @property
    def np_random(self) -> np.random.Generator:
        """As for `parallel_env`."""
        return self._parallel.np_random

    @np_random.setter
    def np_random(self, value: np.random.Generator) -> None:
        self._parallel.np_random = value

    def seat(self, agent: str) -> Seat:
        """What to give `Agent.reset`, for "player_0" or "player_1", in a loop of your own."""
        return self._parallel.seat(agent)

    def observe(self, agent: str) -> NDArray[Any]:
        if not self._observations:
            raise InputError(NOT_RUNNING)
        return self._observations[agent].copy()

    def step(self, action: int | None) -> None:
        """Act for `agent_selection`. A bad action is refused at once, and it stays that player's turn."""
        if not self.agents:
            raise InputError(NOT_RUNNING)
        player = self.agent_selection
        if not self.truncations[player]:
            action = checked_action(f"{player}'s action", action, self.game.shape[PLAYERS.index(player)])
        elif action is not None:
            raise InputError(f"The episode is over, so {player}'s action must be None, not {action!r}.")
        super().step(action)
