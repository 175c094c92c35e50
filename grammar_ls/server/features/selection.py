"""Selection ranges."""

from lsprotocol import types

from grammar_ls.ide.editing.selection import selections
from grammar_ls.server.document import View
from grammar_ls.server.listing import Json
from grammar_ls.server.state import Server


def _chain(view: View, position: types.Position) -> Json:
    chain: Json = {}
    for span in reversed(selections(view.snapshot, view.offset(position))):
        chain = {"range": view.plain_range(span), **({"parent": chain} if chain else {})}
    return chain


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)
    def on_selection_range(params: types.SelectionRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        return [_chain(view, position) for position in params.positions]
