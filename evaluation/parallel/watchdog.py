"""Running other people's agents so that one which hangs, or ends its process, harms only itself.

Each process notes in a small shared file which seat's agent it is calling. So its parent can tell
whose fault it is, even if the process never answers again.
"""

import contextlib
import pickle
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..._base.types import Floats
from ...agents import AgentError, Seat
from ...agents.adapter import Adapter
from ...agents.batch import Answer, BatchAgent, BatchFeedback, start
from ...agents.registry import batched
from .backends import Backend, Outcome, Outcomes, Reporter, Task, WorkersLost, attempt, packed
from .workers import POLL_SECONDS, new_pool

NOBODY = -1
_note = np.array([NOBODY, 0.0])  # the seat that is being called, and how many calls there have been


class Fault(Exception):
    """The agent in `seat` hung or ended its process."""

    def __init__(self, seat: int, what: str) -> None:
        self.seat, self._what = seat, what

    def of(self, label: str) -> AgentError:
        return AgentError(f"Agent {label} is disqualified: it {self._what}.", label)


class Watchdog(contextlib.AbstractContextManager["Watchdog"]):
    """One process, which is replaced after a fault."""

    def __init__(self, time_limit: float, workers: int = 1) -> None:
        self._limit, self._workers, self._pool = time_limit, workers, None
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self._path = Path(self._folder.name, "note")

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._pool is None:
            np.array([NOBODY, 0.0]).tofile(self._path)
            self._pool = new_pool(1, self._workers)
        self._calls, self._since = -1.0, time.monotonic()
        self.future = self._pool.submit(_noting_in, self._path, function, *arguments)
        return self.future

    def finished(self) -> bool:
        """Whether the work is done. Raises a `Fault` if it never will be."""
        done = self.future.done()
        seat, calls = np.fromfile(self._path)
        if done and isinstance(self.future.exception(), BrokenExecutor):
            self._stop()
            if seat == NOBODY:
                raise WorkersLost("A worker process died. It may have run out of memory; try fewer workers.")
            raise Fault(int(seat), "ended its process")
        if done or seat == NOBODY or calls != self._calls:
            self._calls, self._since = calls, time.monotonic()
        elif time.monotonic() - self._since > self._limit:
            self._stop()
            raise Fault(int(seat), f"gave no answer in {self._limit:g} seconds (--time-limit, time_limit=)")
        return done

    def try_loading(self, name: str, entry: str) -> AgentError | None:
        """Runs an agent's file there first. Ordinary errors are left for the real loading to report."""
        self.submit(_load, entry)
        try:
            while not self.finished():
                wait([self.future], POLL_SECONDS)
        except Fault as fault:
            return fault.of(name)
        return None

    def _stop(self) -> None:
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)
        self._pool = None

    def __exit__(self, *details: object) -> None:
        self._stop()
        self._folder.cleanup()


class WatchedWorkers(Backend):
    """Workers with a watchdog each. An agent that is disqualified plays no more."""

    def __init__(self, workers: int, time_limit: float) -> None:
        self.workers = self.local_workers = workers
        self._time_limit = time_limit
        self._disqualified: dict[str, AgentError] = {}

    def play(self, tasks: Sequence[Task], report: Reporter | None) -> Outcomes:
        shares = np.zeros(len(tasks))
        with contextlib.ExitStack() as stack:
            dogs = [
                stack.enter_context(Watchdog(self._time_limit, self.workers)) for _ in range(self.workers)
            ]
            for index, outcome in self._outcomes(tasks, dogs):
                shares[index] = 1.0
                if report:
                    report(shares)
                yield tasks[index], outcome

    def _outcomes(self, tasks: Sequence[Task], idle: list[Watchdog]) -> Iterator[tuple[int, Outcome]]:
        waiting, busy = list(enumerate(packed(tasks)))[::-1], dict[Watchdog, int]()
        while waiting or busy:
            while waiting and idle:
                index, arguments = waiting.pop()
                if errors := [
                    self._disqualified[each] for each in _labels(tasks[index]) if each in self._disqualified
                ]:
                    yield index, errors[0]
                else:
                    busy[dog := idle.pop()] = index
                    dog.submit(_play, *arguments)
            wait([dog.future for dog in busy], POLL_SECONDS, FIRST_COMPLETED)
            for dog, index in list(busy.items()):
                if (outcome := self._outcome(dog, tasks[index])) is not None:
                    idle.append(dog)
                    yield busy.pop(dog), outcome

    def _outcome(self, dog: Watchdog, task: Task) -> Outcome | None:
        try:
            return dog.future.result() if dog.finished() else None
        except Fault as fault:
            label = _labels(task)[fault.seat]
            return self._disqualified.setdefault(label, fault.of(label))


def _labels(task: Task) -> tuple[str, str]:
    return task.plan.row.label, task.plan.column.label


# What follows runs in the watched process.


def _noting_in(path: Path, function: Callable[..., Any], *arguments: Any) -> Any:
    global _note
    _note = np.asarray(np.memmap(path, np.float64, "r+"))
    return function(*arguments)


def _call(seat: int, function: Callable[..., Any], *arguments: Any) -> Any:
    _note[:] = seat, _note[1] + 1
    try:
        return function(*arguments)
    finally:
        _note[0] = NOBODY


def _load(entry: str) -> None:
    with contextlib.suppress(Exception), contextlib.redirect_stdout(None):
        _call(0, batched, entry)


def _play(game: bytes, pickled: bytes, block: range) -> Outcome:
    plan = pickle.loads(pickled)
    row, column = (
        _Noted(agent, seat) if isinstance(agent, Adapter) else agent
        for seat, agent in enumerate((plan.row, plan.column))
    )
    return attempt(replace(plan, game=pickle.loads(game), row=row, column=column), block)


class _Noted(BatchAgent):
    """Passes each call on to a user's agent, and notes it."""

    def __init__(self, agent: Adapter, seat: int) -> None:
        self._agent, self._place = agent, seat
        self.label, self.weighted, self.pure_policy = agent.label, agent.weighted, agent.pure_policy

    def reset_batch(self, seat: Seat, rngs: Sequence[np.random.Generator]) -> None:
        _call(self._place, start, self._agent, seat, rngs)

    def policy_batch(self, contexts: Floats) -> Answer:
        return _call(self._place, self._agent.policy_batch, contexts)

    def update_batch(self, feedback: BatchFeedback) -> None:
        _call(self._place, self._agent.update_batch, feedback)

    @property
    def warmup(self) -> Any:  # pyright: ignore[reportIncompatibleVariableOverride]
        return self._agent.warmup
