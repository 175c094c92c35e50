"""Folding ranges."""

from itertools import islice

from lsprotocol import types

from grammar_ls.ide.editing.folding import Fold, folds
from grammar_ls.server.listing import Json, collect
from grammar_ls.server.state import Server


def _plain(fold: Fold) -> Json:
    kind = {"kind": types.FoldingRangeKind.Comment.value} if fold.is_comment else {}
    return {"startLine": fold.first_line, "endLine": fold.last_line, **kind}


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_FOLDING_RANGE)
    async def on_folding_range(params: types.FoldingRangeParams) -> list[Json]:
        view = server.view(params.text_document.uri)
        limit = server.client_has("text_document.folding_range.range_limit")
        return await collect(server, map(_plain, islice(folds(view.snapshot), limit)))
