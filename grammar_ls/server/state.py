"""The server object that every feature is given."""

import asyncio
import logging
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeVar

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcInvalidParams
from pygls.lsp.server import LanguageServer

from grammar_ls import __version__
from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.project.files import Files
from grammar_ls.server.background import Background
from grammar_ls.server.configuration import Configuration, path_of
from grammar_ls.server.document import Document, View
from grammar_ls.server.protocol import Protocol, make_converter
from grammar_ls.text.lines import Encoding

logger = logging.getLogger("grammar-ls")

CHANGED = "The document has changed in the meantime. Try again."
_ENCODINGS: dict[str, Encoding] = {"utf-8": "utf-8", "utf-16": "utf-16", "utf-32": "utf-32"}
T = TypeVar("T")

# Long lists are plain JSON data, since lsprotocol's classes are several times slower.
Json = dict[str, Any]


class Server(LanguageServer):
    protocol: Protocol

    def __init__(self) -> None:
        super().__init__(
            "grammar-ls", __version__, protocol_cls=Protocol, converter_factory=make_converter
        )
        self.documents: dict[str, Document] = {}
        self.unpublished: set[str] = set()  # The documents whose diagnostics are out of date.
        self.wake = asyncio.Event()  # Set when the loop has work.
        self.files = Files()
        self.configuration = Configuration(self.files, self.show)
        self.background = Background()

    @property
    def encoding(self) -> Encoding:
        chosen = self.server_capabilities.position_encoding
        return _ENCODINGS[getattr(chosen, "value", chosen or "utf-16")]

    @property
    def folders(self) -> list[Path]:
        roots = [folder.uri for folder in self.workspace.folders.values()]
        return list(filter(None, map(path_of, roots or [self.workspace.root_uri or ""])))

    def client_has(self, path: str, default: Any = None) -> Any:
        """A capability of the client, such as "text_document.hover.content_format"."""
        value: Any = self.client_capabilities
        for name in path.split("."):
            value = value and getattr(value, name)
        return value or default

    def view(self, uri: str) -> View:
        if uri not in self.documents:
            raise JsonRpcInvalidParams(f"{uri} is not open")
        return self.documents[uri].view()

    def check_unchanged(self, view: View) -> None:
        document = self.documents.get(view.uri)
        if document is None or document.lines is not view.snapshot.lines:
            raise JsonRpcContentModified(CHANGED)

    def mark_changed(self, uri: str) -> None:
        self.unpublished.add(uri)
        self.wake.set()

    def refresh_views(self) -> None:
        """For a change that is no edit, after which the editor would not ask again."""
        if self.client_has("workspace.inlay_hint.refresh_support"):
            self.workspace_inlay_hint_refresh(None)
        if self.client_has("workspace.semantic_tokens.refresh_support"):
            self.workspace_semantic_tokens_refresh(None)

    def show(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        self.window_show_message(types.ShowMessageParams(kind, message))


async def collect(server: Server, items: Iterable[T]) -> list[T]:
    """Run a generator to its end. It stands still while there are messages to answer."""

    def work(checkpoint: Checkpoint) -> list[T]:
        found = []
        for item in items:
            checkpoint()
            found.append(item)
        return found

    return await server.background.run(work)
