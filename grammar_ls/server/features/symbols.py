"""The outline of a document, and the search for rules in the whole workspace."""

from collections.abc import Iterator
from pathlib import Path

from lsprotocol import types

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.editing.outline import Symbol, outline
from grammar_ls.ide.editing.workspace import Heads, SavedFiles, search, searched_files
from grammar_ls.project.files import real_path
from grammar_ls.server.document import View, plain_range
from grammar_ls.server.state import Json, Server, collect

_KIND = types.SymbolKind.Function.value


def plain_symbol(view: View, symbol: Symbol) -> Json:
    return {
        "name": symbol.name,
        "detail": symbol.detail,
        "kind": _KIND,
        "range": view.plain_range(symbol.span),
        "selectionRange": view.plain_range(symbol.head),
    }


def _flat_symbol(name: str, uri: str, range_: Json) -> Json:
    return {"name": name, "kind": _KIND, "location": {"uri": uri, "range": range_}}


def register(server: Server) -> None:
    saved = SavedFiles()
    logged: set[str] = set()  # Each letter of a query is a new search.

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)
    async def on_document_symbol(params: types.DocumentSymbolParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        rules = outline(view.snapshot.tree)
        if server.client_has("text_document.document_symbol.hierarchical_document_symbol_support"):
            return await collect(server, (plain_symbol(view, rule) for rule in rules))
        flat = (_flat_symbol(rule.name, view.uri, view.plain_range(rule.span)) for rule in rules)
        return await collect(server, flat)

    @server.feature(types.WORKSPACE_SYMBOL)
    async def on_workspace_symbol(params: types.WorkspaceSymbolParams) -> list[Json]:
        views = [document.view() for document in server.documents.values()]
        folders, editor, encoding = server.folders, server.configuration.editor, server.encoding
        skipped: set[str] = set()

        def skip(path: Path, reason: str) -> None:
            skipped.add(f"The search for symbols skips {path}: it {reason}")

        def files(checkpoint: Checkpoint) -> Iterator[tuple[str, Heads]]:
            for view in views:
                checkpoint()
                yield view.uri, Heads.of(view.snapshot.lines, view.snapshot.tree)
            seen = set(server.files.buffers())
            for path in (path for folder in folders for path in searched_files(folder, skip)):
                checkpoint()
                if (real := real_path(path)) not in seen:
                    seen.add(real)
                    if heads := saved.heads(path, editor):
                        yield path.absolute().as_uri(), heads

        def located(name: str, uri: str, heads: Heads) -> Json:
            return _flat_symbol(name, uri, plain_range(heads.lines, heads.spans[name], encoding))

        symbols = await server.background.run(
            lambda checkpoint: [
                located(*found) for found in search(params.query, files(checkpoint))
            ]
        )
        for message in sorted(skipped - logged):
            logged.add(message)
            server.window_log_message(types.LogMessageParams(types.MessageType.Info, message))
        return symbols
