"""Folding and selection ranges."""

from itertools import islice

from lsprotocol import types

from grammar_ls.ide.editing.folding import Fold, folds
from grammar_ls.ide.editing.selection import selections
from grammar_ls.server.document import View
from grammar_ls.server.fences import in_grammar
from grammar_ls.server.state import Json, Server, collect
from grammar_ls.text.edits import Span


def _plain(fold: Fold) -> Json:
    kind = {"kind": types.FoldingRangeKind.Comment.value} if fold.is_comment else {}
    return {"startLine": fold.first_line, "endLine": fold.last_line, **kind}


def _chain(view: View, position: types.Position) -> Json:
    chain: Json = {}
    offset = view.offset(position)
    for span in reversed(selections(view.snapshot, offset)):
        range_ = view.plain_range(span)
        if in_grammar(view.snapshot, range_["start"]["line"], range_["end"]["line"]):
            chain = {"range": range_, **({"parent": chain} if chain else {})}
    # Each position must have an answer.
    return chain or {"range": view.plain_range(Span(offset, offset))}


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    async def on_folding_range(params: types.FoldingRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        limit = server.client_has("text_document.folding_range.range_limit")
        found = (
            fold
            for fold in folds(view.snapshot)
            if in_grammar(view.snapshot, fold.first_line, fold.last_line)
        )
        return await collect(server, map(_plain, islice(found, limit)))

    @server.feature(types.TEXT_DOCUMENT_SELECTION_RANGE)
    def on_selection_range(params: types.SelectionRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        return [_chain(view, position) for position in params.positions]
