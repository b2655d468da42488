"""Policies as users give them, turned into checked probabilities."""

import copy
from collections.abc import Callable
from typing import Any, TypeGuard, cast

import numpy as np
from numpy.typing import ArrayLike

from .._base.errors import InputError
from .._base.types import Floats
from ..agents import Agent
from ..games import checks
from ..games.payoffs import ContextFunction

MOST_CALLS = 2**16  # of a function that takes one context at a time

Policy = Callable[[Floats], ArrayLike] | ArrayLike | Agent


def is_agent(policy: Any) -> TypeGuard[Agent]:
    return isinstance(policy, Agent) and not callable(policy)


def takes_one_at_a_time(policy: Any, vectorized: bool) -> bool:
    return is_agent(policy) or (callable(policy) and not vectorized)


def strategies_of(side: str, policy: Any, contexts: Floats, actions: int, vectorized: bool) -> Floats:
    """The policy's probabilities in each context, (n, actions)."""
    if is_agent(policy):  # a copy, since asking may draw from its generator
        return _strategies(f"The {side} agent", copy.deepcopy(policy).policy, contexts, actions, False)
    return _strategies(f"The {side} policy", policy, contexts, actions, vectorized)


def _strategies(name: str, policy: Any, contexts: Floats, actions: int, vectorized: bool) -> Floats:
    """The policy's checked probabilities in each context, (n, actions)."""
    if callable(policy):
        try:
            answers = ContextFunction(name, cast(Any, policy), vectorized, ndim=1)(contexts)
        except (TypeError, IndexError, RuntimeError) as error:  # as networks raise
            given = (
                f"contexts {contexts.shape}" if vectorized else "one context; vectorized=True gives a stack"
            )
            error.add_note(f"{name} was given a NumPy float64 array of {given}.")
            raise
        return checks.strategies(f"{name}'s results", answers, actions)
    if isinstance(policy, str) or hasattr(policy, "policy") or hasattr(policy, "predict"):
        raise InputError(
            f"{name} must be probabilities, a function from a context to them or an Agent, not {policy!r}."
        )
    strategy = checks.strategies(name, policy, actions)
    if strategy.ndim != 1:
        raise InputError(f"{name} must be one vector or a function, not an array of shape {strategy.shape}.")
    return np.tile(strategy, (len(contexts), 1))
