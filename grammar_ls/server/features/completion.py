"""Completion."""

from lsprotocol import types

from grammar_ls.ide.editing.completion import complete
from grammar_ls.ide.editing.suggestions import SuggestionKind
from grammar_ls.ide.editing.terminals import TerminalIndex
from grammar_ls.server.fences import in_grammar
from grammar_ls.server.state import Json, Server
from grammar_ls.text.edits import Span

_KINDS: dict[SuggestionKind, types.CompletionItemKind] = {
    "rule": types.CompletionItemKind.Function,
    "missing": types.CompletionItemKind.Reference,
    "terminal": types.CompletionItemKind.Constant,
    "empty": types.CompletionItemKind.Keyword,
    "setting": types.CompletionItemKind.Property,
    "value": types.CompletionItemKind.EnumMember,
}


def register(server: Server) -> None:
    terminals = TerminalIndex()  # Of the document that is being typed in.

    @server.feature(
        types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(trigger_characters=["<"])
    )
    def on_completion(params: types.CompletionParams) -> Json | None:
        view = server.view(params.text_document.uri)
        if not in_grammar(view.snapshot, params.position.line):
            return None
        found = complete(view.snapshot, view.offset(params.position), terminals)
        items = [
            {
                "label": item.label,
                "kind": _KINDS[item.kind].value,
                "detail": item.detail,
                "filterText": item.filter_text,
                "sortText": f"{rank:03}",
                "textEdit": {
                    "range": view.plain_range(Span(item.edit.start, item.edit.end)),
                    "newText": item.edit.text,
                },
            }
            for rank, item in enumerate(found.items)
        ]
        return {"isIncomplete": found.is_incomplete, "items": items}
