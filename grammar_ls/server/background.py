"""Runs long work in threads that stand still whenever the server has a message to answer."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from grammar_ls.analysis.budget import Cancelled, Checkpoint

T = TypeVar("T")


class Background:
    def __init__(self) -> None:
        # Threads share one interpreter, so one that kept running would halve the main one's speed.
        self.idle = threading.Event()
        self.idle.set()
        self._threads = ThreadPoolExecutor(max_workers=8)

    async def run(self, work: Callable[[Checkpoint], T]) -> T:
        """If the awaiting task is cancelled, the work stops at its next checkpoint."""
        cancelled = threading.Event()

        def checkpoint() -> None:
            if not self.idle.is_set():
                self.idle.wait()
            if cancelled.is_set():
                raise Cancelled

        try:
            return await asyncio.get_running_loop().run_in_executor(self._threads, work, checkpoint)
        finally:
            cancelled.set()
