"""Step budgets. Steps, unlike seconds, give the same answer on every run and machine."""

from collections.abc import Callable

# Called now and then during long work. It may block, to let urgent work run, or raise `Cancelled`.
Checkpoint = Callable[[], None]

_STEPS_BETWEEN_CHECKPOINTS = 200


class OutOfBudget(Exception):
    """A search used all its steps. Its answer is "unknown"."""


class Cancelled(Exception):
    """Nobody wants the answer any more."""


def carry_on() -> None:
    """The checkpoint of work that is never interrupted."""


class Budget:
    def __init__(self, steps: int, checkpoint: Checkpoint = carry_on) -> None:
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
