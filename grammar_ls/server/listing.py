"""Long answers, which are built in the background so that typing goes on meanwhile."""

from collections.abc import Iterable
from typing import Any, TypeVar

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.server.state import Server

T = TypeVar("T")

# Long lists are plain JSON data, since lsprotocol's classes are several times slower.
Json = dict[str, Any]


async def collect(server: Server, items: Iterable[T]) -> list[T]:
    """Run a generator to its end. It stands still while there are messages to answer."""

    def work(checkpoint: Checkpoint) -> list[T]:
        found = []
        for item in items:
            checkpoint()
            found.append(item)
        return found

    return await server.background.run(work)
