"""Hover and inlay hints."""

from lsprotocol import types

from grammar_ls.ide.editing.inlay_hints import Hint, inlay_hints
from grammar_ls.ide.hover import hover
from grammar_ls.ide.markup import as_markdown, as_plain_text
from grammar_ls.server.document import View
from grammar_ls.server.fences import in_grammar
from grammar_ls.server.state import Json, Server, collect


def _plain(view: View, hint: Hint) -> Json:
    line, column = view.snapshot.lines.position(hint.offset, view.encoding)
    return {
        "position": {"line": line, "character": column},
        "label": hint.label,
        "tooltip": hint.tooltip,
        "paddingLeft": True,
    }


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        view = server.view(params.text_document.uri)
        if not in_grammar(view.snapshot, params.position.line):
            return None
        found = hover(view.snapshot, view.offset(params.position))
        if found is None:
            return None
        formats = server.client_has("text_document.hover.content_format", ())
        known = (kind for kind in formats if isinstance(kind, types.MarkupKind))
        if next(known, None) == types.MarkupKind.Markdown:
            content = types.MarkupContent(types.MarkupKind.Markdown, as_markdown(found.paragraphs))
        else:
            content = types.MarkupContent(
                types.MarkupKind.PlainText, as_plain_text(found.paragraphs)
            )
        return types.Hover(content, view.range(found.span))

    @server.feature(types.TEXT_DOCUMENT_INLAY_HINT)
    async def on_inlay_hint(params: types.InlayHintParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        hints = inlay_hints(view.snapshot, view.span(params.range))
        return await collect(server, (_plain(view, hint) for hint in hints))
