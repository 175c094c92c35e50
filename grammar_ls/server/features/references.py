"""Definition, references and highlights."""

from lsprotocol import types

from grammar_ls.ide.editing.references import definitions, references
from grammar_ls.server.listing import Json, collect
from grammar_ls.server.state import Server

_KINDS = {
    True: types.DocumentHighlightKind.Write.value,
    False: types.DocumentHighlightKind.Read.value,
}


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def on_definition(params: types.DefinitionParams) -> list[Json] | None:
        view = server.view(params.text_document.uri)
        spans = definitions(view.snapshot, view.offset(params.position))
        return [{"uri": view.uri, "range": view.plain_range(span)} for span in spans] or None

    @server.feature(types.TEXT_DOCUMENT_REFERENCES)
    async def on_references(params: types.ReferenceParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        locations = (
            {"uri": view.uri, "range": view.plain_range(found.span)}
            for found in references(view.snapshot, view.offset(params.position))
            if params.context.include_declaration or not found.is_definition
        )
        return await collect(server, locations)

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    async def on_highlight(params: types.DocumentHighlightParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        highlights = (
            {"range": view.plain_range(found.span), "kind": _KINDS[found.is_definition]}
            for found in references(view.snapshot, view.offset(params.position))
        )
        return await collect(server, highlights)
