"""The message loop. It takes in every waiting message before it analyses anything.

So when edits arrive faster than they are analysed, it skips to the newest, with no timer.
"""

import asyncio
import gc
import re
import threading
from collections import deque
from collections.abc import Iterator
from typing import BinaryIO

from lsprotocol import types

from grammar_ls.server.diagnostics import Publisher
from grammar_ls.server.dispatch import dispatch
from grammar_ls.server.state import Server, logger

_CONTENT_LENGTH = re.compile(rb"content-length:\s*(\d{1,9})\s*$", re.IGNORECASE)


def read_messages(stream: BinaryIO) -> Iterator[bytes]:
    length = None
    while header := stream.readline():
        # After a bad header, that message's body is still in front of the next header.
        if found := _CONTENT_LENGTH.search(header):
            length = int(found[1])
        elif length is not None and not header.strip():
            yield stream.read(length)
            length = None


class Loop:
    def __init__(self, server: Server) -> None:
        self._server = server
        self._publisher = Publisher(server)
        self._inbox: deque[bytes | None] = deque()  # None is the end of input.
        self._has_input = True

    @property
    def _running(self) -> bool:
        return self._has_input and not self._server.protocol.has_exited

    async def run(self, stream: BinaryIO) -> None:
        server, idle = self._server, self._server.background.idle
        loop = asyncio.get_running_loop()

        def read() -> None:
            try:
                for body in read_messages(stream):
                    idle.clear()
                    self._inbox.append(body)
                    loop.call_soon_threadsafe(server.wake.set)
            finally:
                self._inbox.append(None)
                loop.call_soon_threadsafe(server.wake.set)

        threading.Thread(target=read, daemon=True).start()
        while self._running:
            await server.wake.wait()
            server.wake.clear()
            idle.clear()
            await self._take_in()
            while server.unpublished and self._running:
                await self._publish(server.unpublished.pop())
            # Cancelled searches need a turn to end, or they and their snapshots would pile up.
            await asyncio.sleep(0)
            if not self._inbox:
                idle.set()

    async def _publish(self, uri: str) -> None:
        gc.disable()  # A collection can wait until the diagnostics are out.
        try:
            view = self._publisher.prepare(uri)
            await self._take_in()
            if view and uri not in self._server.unpublished:
                self._publisher.publish(view)
            if document := self._server.documents.get(uri):
                document.replaced = None
        except Exception as error:
            logger.exception("analysing %s failed", uri)
            self._server.show(
                f"grammar-ls could not analyse {uri}: {error!r}", types.MessageType.Error
            )
        finally:
            gc.enable()

    async def _take_in(self) -> None:
        while self._inbox and self._running:
            body = self._inbox.popleft()
            if body is None:
                self._has_input = False
            elif dispatch(self._server.protocol, body):
                # Let an async handler take its view of the document before the next edit.
                await asyncio.sleep(0)
                # A few objects in a cycle can hold a snapshot long before a collection is due.
                gc.collect(0)
