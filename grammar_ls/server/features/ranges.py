"""Folding and selection ranges."""

from itertools import islice

from lsprotocol import types

from grammar_ls.ide.editing.folding import Fold, folds
from grammar_ls.ide.editing.selection import selections
from grammar_ls.server.document import View
from grammar_ls.server.state import Json, Server, collect


def _plain(fold: Fold) -> Json:
    kind = {"kind": types.FoldingRangeKind.Comment.value} if fold.is_comment else {}
    return {"startLine": fold.first_line, "endLine": fold.last_line, **kind}


def _chain(view: View, position: types.Position) -> Json:
    chain: Json = {}
    for span in reversed(selections(view.snapshot, view.offset(position))):
        chain = {"range": view.plain_range(span), **({"parent": chain} if chain else {})}
    return chain


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    async def on_folding_range(params: types.FoldingRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        limit = server.client_has("text_document.folding_range.range_limit")
        return await collect(server, map(_plain, islice(folds(view.snapshot), limit)))

    @server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)
    def on_selection_range(params: types.SelectionRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        return [_chain(view, position) for position in params.positions]
