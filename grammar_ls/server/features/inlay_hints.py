"""Inlay hints."""

from lsprotocol import types

from grammar_ls.ide.editing.inlay_hints import Hint, inlay_hints
from grammar_ls.server.document import View
from grammar_ls.server.listing import Json, collect
from grammar_ls.server.state import Server


def _plain(view: View, hint: Hint) -> Json:
    line, column = view.snapshot.lines.position(hint.offset, view.encoding)
    return {
        "position": {"line": line, "character": column},
        "label": hint.label,
        "tooltip": hint.tooltip,
        "paddingLeft": True,
    }


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def on_inlay_hint(params: types.InlayHintParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        hints = inlay_hints(view.snapshot, view.span(params.range))
        return await collect(server, (_plain(view, hint) for hint in hints))
