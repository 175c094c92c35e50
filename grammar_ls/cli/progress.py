"""A progress bar on standard error. It appears only in a terminal, and only on a long run."""

import sys
import time
from typing import TYPE_CHECKING, Self

if TYPE_CHECKING:
    import rich.progress

_PATIENCE = 0.5  # Seconds.


class Progress:
    def __init__(self, total: int) -> None:
        self._total, self._begun, self._label = total, 0, ""
        self._due = time.monotonic() + _PATIENCE if sys.stderr.isatty() else float("inf")
        self._bar: rich.progress.Progress | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        if self._bar:
            self._bar.stop()

    def begin(self, label: str) -> None:
        """Start the next of the `total` steps."""
        self._begun += 1
        self._label = label
        self.tick()
        if self._bar:
            self._bar.update(self._bar.task_ids[0], description=label, completed=self._begun - 1)

    def tick(self) -> None:
        """Show the bar if it is due. Long work calls this as its checkpoint."""
        if self._bar or time.monotonic() < self._due:
            return
        from rich import console, progress

        columns = (
            progress.BarColumn(),
            progress.TimeElapsedColumn(),
            progress.TextColumn("{task.description}", markup=False),
        )
        self._bar = progress.Progress(
            *columns, console=console.Console(stderr=True), transient=True
        )
        total = self._total if self._total > 1 else None
        self._bar.add_task(self._label, total=total, completed=self._begun - 1)
        self._bar.start()
