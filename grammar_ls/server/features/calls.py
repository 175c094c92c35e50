"""The call hierarchy. An item is found again by its name, so it outlives edits."""

from lsprotocol import types

from grammar_ls.ide.editing.calls import Call, incoming_calls, outgoing_calls, rule_symbol
from grammar_ls.ide.editing.outline import Symbol
from grammar_ls.ide.editing.references import rule_at
from grammar_ls.server.document import View
from grammar_ls.server.features.symbols import plain_symbol
from grammar_ls.server.listing import Json, collect
from grammar_ls.server.state import Server
from grammar_ls.syntax.tokens import name_of


def _item(view: View, symbol: Symbol) -> Json:
    return {**plain_symbol(view, symbol), "uri": view.uri}


def _call(view: View, direction: str, call: Call) -> Json:
    return {direction: _item(view, call.rule), "fromRanges": [*map(view.plain_range, call.spans)]}


def register(server: Server) -> None:
    def find(item: types.CallHierarchyItem) -> tuple[View, str]:
        view = server.view(item.uri)
        fold_case = view.snapshot.tree.notation.lexicon.family == "abnf"
        return view, name_of(item.name or " ", fold_case=fold_case)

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
