"""Each pair of actions' mean reward, for the baselines that see the opponent's action and no context."""

import numpy as np

from ..base import Seat
from ..batch import BatchFeedback
from .reward_scaling import UnitRewards


class CellMeans:
    """`means` of the rewards in [0, 1], or `unseen` before a first visit, and `visits`: (batch, m, k)."""

    def __init__(self, batch: int, seat: Seat, unseen: float) -> None:
        self._unit, self._replications = UnitRewards(seat), np.arange(batch)
        self.means = np.full((batch, seat.actions, seat.opponent_actions), unseen)
        self.visits = np.zeros_like(self.means)

    def add(self, feedback: BatchFeedback) -> None:
        played = self._replications, feedback.actions, feedback.opponent_actions
        self.visits[played] = visits = self.visits[played] + 1
        self.means[played] += (self._unit(feedback.rewards) - self.means[played]) / visits
