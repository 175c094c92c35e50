"""Markdown, where the server keeps to the fences, and formats that the editor names."""

import pytest
from lsprotocol import types

SPEC = """\
# Lists 😀
<!-- grammar-ls: k=1 -->
```bnf
<list> ::= <item> "," <list>
         | <item>
```

A <list> of items.

> ~~~bnf
> <item> ::= "😀" | "b"
> ~~~

```bnf
<item> ::= "c"
```
```sh
a = b | c
```
"""
INSIDE = {3, 4, 10, 14}
README = "# Tool\n<!-- grammar-ls: nonsense -->\n\n```\nmake\nmake install\n```\n"


async def ask(editor, method, uri, **params):
    kind = types.METHOD_TO_TYPES[method][2]
    params = kind(text_document=types.TextDocumentIdentifier(uri), **params)
    return await editor.client.protocol.send_request_async(method, params)


async def status(editor, uri):
    params = types.ExecuteCommandParams("grammar-ls.status", [{"uri": uri}])
    return await editor.client.workspace_execute_command_async(params)


async def assert_silent_at(editor, uri, line):
    at = types.Position(line, 3)
    for name in ("completion", "hover", "prepareRename", "definition", "documentHighlight"):
        assert not await ask(editor, f"textDocument/{name}", uri, position=at), (name, line)
    where = {"range": types.Range(at, at), "context": types.CodeActionContext([])}
    assert not await ask(editor, types.TEXT_DOCUMENT_CODE_ACTION, uri, **where)
    [found] = await ask(editor, types.TEXT_DOCUMENT_SELECTION_RANGE, uri, positions=[at])
    assert (found.range.start, found.parent) == (found.range.end, None)


async def test_a_document_with_no_grammar_gets_nothing(editor, tmp_path):
    uri = editor.open(README, (tmp_path / "README.md").as_uri(), "markdown")
    assert await editor.diagnostics(uri) == []
    assert not (await status(editor, uri))["hasGrammar"]
    for name in ("documentSymbol", "foldingRange", "semanticTokens/full"):
        assert not await ask(editor, f"textDocument/{name}", uri), name
    for line in range(README.count("\n")):
        await assert_silent_at(editor, uri, line)
    editor.change(uri, SPEC)
    assert (await status(editor, uri))["hasGrammar"]


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
async def test_nothing_reaches_outside_the_fences(editor, tmp_path, line_end):
    uri = editor.open(SPEC.replace("\n", line_end), (tmp_path / "spec.md").as_uri(), "markdown")
    assert [found.code for found in await editor.diagnostics(uri)] == ["common-prefix"]
    for line in set(range(SPEC.count("\n"))) - INSIDE:
        await assert_silent_at(editor, uri, line)
    completion = await ask(editor, "textDocument/completion", uri, position=types.Position(4, 13))
    assert "<item>" in [item.label for item in completion.items]
    folds = await ask(editor, types.TEXT_DOCUMENT_FOLDING_RANGE, uri)
    assert [(fold.start_line, fold.end_line) for fold in folds] == [(3, 4)]

    whole = types.Range(types.Position(0, 0), types.Position(99, 0))
    data = (await ask(editor, types.TEXT_DOCUMENT_SEMANTIC_TOKENS_FULL, uri)).data
    assert data == (await ask(editor, "textDocument/semanticTokens/range", uri, range=whole)).data
    line, columns = 0, {}
    for down, right in zip(data[::5], data[1::5], strict=True):
        line += down
        columns.setdefault(line, right)
    assert columns == {3: 0, 4: 9, 10: 2, 14: 0}


@pytest.mark.parametrize(
    ("name", "language", "notation"),
    [("g.txt", "lark", "Lark"), ("g.lark", "plaintext", "Lark"), ("g.lark", "yacc", "Lark")],
)
async def test_the_suffix_or_else_the_language_names_the_format(
    editor, tmp_path, name, language, notation
):
    uri = editor.open('start: "a"\n', (tmp_path / name).as_uri(), language)
    assert (await status(editor, uri))["notation"] == notation
