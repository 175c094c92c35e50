"""Long work that the user can watch and cancel."""

import asyncio
import uuid
from collections.abc import Callable
from contextlib import suppress
from typing import TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcException, JsonRpcRequestCancelled

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.server.state import Server

T = TypeVar("T")

_PATIENCE = 0.2  # Seconds before anything is shown, and between reports.


async def with_progress(
    server: Server, title: str, work: Callable[[Checkpoint, Callable[[str], None]], T]
) -> T:
    """Run `work` in the background. It gets a checkpoint, and a function that takes its news."""
    latest = ""

    def note(message: str) -> None:
        nonlocal latest
        latest = message

    task = asyncio.create_task(server.background.run(lambda checkpoint: work(checkpoint, note)))
    try:
        await asyncio.wait([task], timeout=_PATIENCE)
        if not task.done() and server.client_has("window.work_done_progress"):
            with suppress(JsonRpcException):  # The client may decline to show it.
                await _show(server, title, task, lambda: latest)
        await asyncio.wait([task])
        if task.cancelled():
            raise JsonRpcRequestCancelled(f"{title} was cancelled.")
        return task.result()
    finally:
        task.cancel()


async def _show(server: Server, title: str, task: asyncio.Task[T], news: Callable[[], str]) -> None:
    progress, token = server.work_done_progress, str(uuid.uuid4())
    await progress.create_async(token)
    progress.tokens[token].add_done_callback(lambda _: task.cancel())
    shown = news()
    progress.begin(token, types.WorkDoneProgressBegin(title, cancellable=True, message=shown))
    try:
        while not task.done():
            await asyncio.wait([task], timeout=_PATIENCE)
            if news() != shown:
                shown = news()
                progress.report(token, types.WorkDoneProgressReport(message=shown))
    finally:
        progress.end(token, types.WorkDoneProgressEnd())
