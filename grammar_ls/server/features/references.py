"""Definition, references, highlights and the call hierarchy."""

from lsprotocol import types

from grammar_ls.ide.editing.calls import Call, incoming_calls, outgoing_calls, rule_symbol
from grammar_ls.ide.editing.outline import Symbol
from grammar_ls.ide.editing.references import definitions, occurrences, references, rule_at
from grammar_ls.server.document import View
from grammar_ls.server.features.symbols import plain_symbol
from grammar_ls.server.state import Json, Server, collect

_KINDS = {
    True: types.DocumentHighlightKind.Write.value,
    False: types.DocumentHighlightKind.Read.value,
}


def _item(view: View, symbol: Symbol) -> Json:
    return {**plain_symbol(view, symbol), "uri": view.uri}


def _call(view: View, direction: str, call: Call) -> Json:
    return {direction: _item(view, call.rule), "fromRanges": [*map(view.plain_range, call.spans)]}


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_DEFINITION)
    def on_definition(params: types.DefinitionParams) -> list[Json] | None:
        view = server.view(params.text_document.uri)
        found = definitions(view.snapshot, view.offset(params.position))
        return [view.plain_location(location) for location in found] or None

    @server.feature(types.TEXT_DOCUMENT_REFERENCES)
    async def on_references(params: types.ReferenceParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        offset, with_heads = view.offset(params.position), params.context.include_declaration
        found = references(view.snapshot, offset, with_heads=with_heads)
        return await collect(server, map(view.plain_location, found))

    @server.feature(types.TEXT_DOCUMENT_DOCUMENT_HIGHLIGHT)
    async def on_highlight(params: types.DocumentHighlightParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        highlights = (
            {"range": view.plain_range(found.span), "kind": _KINDS[found.is_definition]}
            for found in occurrences(view.snapshot, view.offset(params.position))
        )
        return await collect(server, highlights)

    def find(item: types.CallHierarchyItem) -> tuple[View, str]:
        view = server.view(item.uri)
        return view, view.snapshot.tree.notation.name_of(item.name or " ")

    @server.feature(types.TEXT_DOCUMENT_PREPARE_CALL_HIERARCHY)
    def on_prepare(params: types.CallHierarchyPrepareParams) -> list[Json] | None:
        view = server.view(params.text_document.uri)
        name = rule_at(view.snapshot, view.offset(params.position))
        return [_item(view, rule_symbol(view.snapshot.grammar, name))] if name else None

    @server.feature(types.CALL_HIERARCHY_INCOMING_CALLS)
    async def on_incoming(params: types.CallHierarchyIncomingCallsParams) -> list[Json]:
        view, name = find(params.item)
        calls = incoming_calls(view.snapshot.grammar, name)
        return await collect(server, (_call(view, "from", call) for call in calls))

    @server.feature(types.CALL_HIERARCHY_OUTGOING_CALLS)
    async def on_outgoing(params: types.CallHierarchyOutgoingCallsParams) -> list[Json]:
        view, name = find(params.item)
        calls = outgoing_calls(view.snapshot.grammar, name)
        return await collect(server, (_call(view, "to", call) for call in calls))
