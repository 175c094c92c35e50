"""Hover, as Markdown or as plain text."""

from lsprotocol import types

from grammar_ls.ide.hover import hover
from grammar_ls.ide.markup import as_markdown, as_plain_text
from grammar_ls.server.state import Server


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_HOVER)
    def on_hover(params: types.HoverParams) -> types.Hover | None:
        view = server.view(params.text_document.uri)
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
