"""Semantic tokens: for a range, for the whole document, and as a change to the last answer."""

import itertools
from collections.abc import Iterator
from functools import partial

from lsprotocol import types

from grammar_ls.ide.editing.semantic_tokens import Coloured, semantic_tokens
from grammar_ls.server.document import View
from grammar_ls.server.fences import has_grammar, in_grammar
from grammar_ls.server.state import Json, Server, collect
from grammar_ls.server.token_encoding import MODIFIERS, TYPES, EncodedFile, encode
from grammar_ls.text.edits import Span

_LEGEND = types.SemanticTokensLegend(TYPES, MODIFIERS)
_STRIDE = 5 * 100  # Whole tokens.


def _change(old: list[int], new: list[int]) -> Json:
    """One edit that turns `old` into `new`. Slices compare at C speed, so it is not the least."""
    start, old_end, new_end = 0, len(old), len(new)
    while start + _STRIDE <= min(old_end, new_end):
        if old[start : start + _STRIDE] != new[start : start + _STRIDE]:
            break
        start += _STRIDE
    while start + _STRIDE <= min(old_end, new_end):
        if old[old_end - _STRIDE : old_end] != new[new_end - _STRIDE : new_end]:
            break
        old_end, new_end = old_end - _STRIDE, new_end - _STRIDE
    return {"start": start, "deleteCount": old_end - start, "data": new[start:new_end]}


def _tokens(view: View, span: Span) -> Iterator[Coloured]:
    snapshot = view.snapshot
    for token in semantic_tokens(snapshot.grammar, span):
        if not snapshot.is_markdown or in_grammar(snapshot, snapshot.lines.line_of(token.start)):
            yield token


def register(server: Server) -> None:
    answers: dict[str, tuple[str, EncodedFile]] = {}  # The last for each document, with its id.
    ids = map(str, itertools.count())

    async def encoded(view: View, span: Span) -> Json | None:
        if not has_grammar(view.snapshot):
            return None  # An empty list would hide the tokens of another server.
        tokens = await collect(server, _tokens(view, span))
        text = view.snapshot.text[: tokens[-1].end if tokens else 0]
        found = await server.background.run(lambda _: encode(text, tokens, view.encoding))
        return {"data": found.numbers}

    async def answer(uri: str, known_id: str | None) -> Json | None:
        view = server.view(uri)
        if view.snapshot.is_markdown:  # Its blocks reach past the fences, so none is kept.
            return await encoded(view, Span(0, len(view.snapshot.text)))
        for closed in answers.keys() - server.documents.keys():
            del answers[closed]
        old_id, old = answers.get(uri, ("", EncodedFile()))
        update = partial(old.updated, view.snapshot.grammar, view.encoding)
        new_id, new = answers[uri] = next(ids), await server.background.run(update)
        if known_id and known_id == old_id:
            return {"resultId": new_id, "edits": [_change(old.numbers, new.numbers)]}
        return {"resultId": new_id, "data": new.numbers}

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, _LEGEND)
    async def on_full(params: types.SemanticTokensParams) -> Json | None:
        return await answer(params.text_document.uri, None)

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL_DELTA, _LEGEND)
    async def on_delta(params: types.SemanticTokensDeltaParams) -> Json | None:
        return await answer(params.text_document.uri, params.previous_result_id)

    @server.feature(types.TEXT_DOCUMENT_SEMANTIC_TOKENS_RANGE, _LEGEND)
    async def on_range(params: types.SemanticTokensRangeParams) -> Json | None:
        view = server.view(params.text_document.uri)
        return await encoded(view, view.span(params.range))
