"""Formatting. The editor's tab settings are not used, so that `grammar-ls format` agrees."""

from lsprotocol import types

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.server.document import View
from grammar_ls.server.state import Json, Server
from grammar_ls.text.edits import Span


def register(server: Server) -> None:
    async def formatted(view: View, span: Span | None) -> list[Json]:
        if view.snapshot.is_markdown:
            return []  # The document has a formatter of its own.

        def work(checkpoint: Checkpoint) -> list[Json]:
            edits = format_edits(view.snapshot.tree, span, checkpoint).edits
            return [
                {"range": view.plain_range(Span(start, end)), "newText": text}
                for start, end, text in edits
            ]

        edits = await server.background.run(work)
        # These edits carry no version, and would garble a newer text.
        server.check_unchanged(view)
        return edits

    @server.feature(types.TEXT_DOCUMENT_FORMATTING)
    async def on_formatting(params: types.DocumentFormattingParams) -> list[Json]:
        return await formatted(server.view(params.text_document.uri), None)

    @server.feature(types.TEXT_DOCUMENT_RANGE_FORMATTING)
    async def on_range_formatting(params: types.DocumentRangeFormattingParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        return await formatted(view, view.span(params.range))
