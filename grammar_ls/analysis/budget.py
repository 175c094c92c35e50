"""Step budgets. Steps, unlike seconds, give the same answer on every run and machine."""

from collections.abc import Callable

# Called now and then during long work. It may block, to let urgent work run, or raise `Cancelled`.
Checkpoint = Callable[[], None]

TRIED_K = 4  # How much lookahead a search tries, unless it is asked for more.

_STEPS_BETWEEN_CHECKPOINTS = 200


class OutOfBudget(Exception):
    """A search used all its steps. Its answer is "unknown"."""


class Cancelled(Exception):
    """Nobody wants the answer any more."""


def uninterrupted() -> None:
    """The checkpoint of work that is never interrupted."""


class Budget:
    def __init__(self, steps: int, checkpoint: Checkpoint = uninterrupted) -> None:
        self.left = steps
        self.checkpoint = checkpoint
        self._next_checkpoint = steps

    def spend(self, steps: int = 1) -> None:
        self.left -= steps
        if self.left < 0:
            raise OutOfBudget
        if self.left < self._next_checkpoint:
            self._next_checkpoint = self.left - _STEPS_BETWEEN_CHECKPOINTS
            self.checkpoint()

    def earn(self, steps: int) -> None:
        self.left += steps
        self._next_checkpoint += steps


class Meter:
    """A checkpoint that is also one budget for many searches: they call it at fixed step counts."""

    _CALLS = 15_000

    def __init__(self, checkpoint: Checkpoint) -> None:
        self._checkpoint, self.calls = checkpoint, 0

    def __call__(self) -> None:
        self.calls += 1
        self._checkpoint()

    @property
    def is_spent(self) -> bool:
        return self.calls > self._CALLS
