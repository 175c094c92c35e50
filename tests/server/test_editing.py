"""The editing features, through the real server."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import Lines, width

# `𝄞` is one code point, two UTF-16 units and four bytes.
TEXT = 'list ::= "𝄞"  item list\n  | ""\nitem ::= "é" | "+" name\n'


def capabilities(encoding):
    return types.ClientCapabilities(
        general=types.GeneralClientCapabilities(position_encodings=[encoding]),
        workspace=types.WorkspaceClientCapabilities(
            workspace_edit=types.WorkspaceEditClientCapabilities(document_changes=True)
        ),
        text_document=types.TextDocumentClientCapabilities(
            rename=types.RenameClientCapabilities(prepare_support=True),
            document_symbol=types.DocumentSymbolClientCapabilities(
                hierarchical_document_symbol_support=True
            ),
        ),
    )


class Page:
    """An open document, and its positions."""

    def __init__(self, editor, text, encoding="utf-16", uri=None):
        self.client, self.encoding, self.lines = editor.client, encoding, Lines.of(text)
        self.uri = editor.open(text, uri)
        self.id = types.TextDocumentIdentifier(self.uri)

    def after(self, prefix):
        """The position at the end of the first `prefix`."""
        *above, last = (self.lines.text.partition(prefix)[0] + prefix).split("\n")
        return types.Position(len(above), width(last, self.encoding))

    def offset(self, position):
        return self.lines.offset(position.line, position.character, self.encoding)

    def text(self, range_):
        return self.lines.text[self.offset(range_.start) : self.offset(range_.end)]

    def apply(self, edits):
        plain = [
            Edit(self.offset(e.range.start), self.offset(e.range.end), e.new_text) for e in edits
        ]
        return apply_edits(self.lines.text, plain)

    def tokens(self, data, legend):
        line = column = 0
        for at in range(0, len(data), 5):
            down, right, length, kind, _ = data[at : at + 5]
            line, column = line + down, right if down else column + right
            where = types.Range(types.Position(line, column), types.Position(line, column + length))
            yield self.text(where), legend.token_types[kind]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
async def test_navigation(new_editor, encoding):
    await new_editor.start(capabilities(encoding))
    page = Page(new_editor, TEXT, encoding)
    client, at = page.client, page.after('"𝄞"  i')

    [head] = await client.text_document_definition_async(types.DefinitionParams(page.id, at))
    assert (head.range.start, page.text(head.range)) == (types.Position(2, 0), "item")

    for with_head in (True, False):
        params = types.ReferenceParams(types.ReferenceContext(with_head), page.id, at)
        found = await client.text_document_references_async(params)
        assert [page.text(place.range) for place in found] == ["item"] * (1 + with_head)

    params = types.DocumentHighlightParams(page.id, at)
    found = await client.text_document_document_highlight_async(params)
    assert [(page.text(place.range), place.kind) for place in found] == [
        ("item", types.DocumentHighlightKind.Read),
        ("item", types.DocumentHighlightKind.Write),
    ]

    found = await client.text_document_document_symbol_async(types.DocumentSymbolParams(page.id))
    assert [symbol.name for symbol in found] == ["list", "item"]
    assert page.text(found[1].range) == 'item ::= "é" | "+" name'

    [fold] = await client.text_document_folding_range_async(types.FoldingRangeParams(page.id))
    assert (fold.start_line, fold.end_line) == (0, 1)

    params = types.SelectionRangeParams(page.id, [at])
    [word] = await client.text_document_selection_range_async(params)
    assert (page.text(word.range), page.text(word.parent.range)) == ("item", '"𝄞"  item list')

    params = types.CallHierarchyPrepareParams(page.id, at)
    [item] = await client.text_document_prepare_call_hierarchy_async(params)
    params = types.CallHierarchyIncomingCallsParams(item)
    [call] = await client.call_hierarchy_incoming_calls_async(params)
    assert (call.from_.name, [*map(page.text, call.from_ranges)]) == ("list", ["item"])
    params = types.CallHierarchyOutgoingCallsParams(call.from_)
    calls = await client.call_hierarchy_outgoing_calls_async(params)
    assert [call.to.name for call in calls] == ["item", "list"]


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
async def test_edits(new_editor, encoding):
    await new_editor.start(capabilities(encoding))
    page = Page(new_editor, TEXT, encoding)
    client, at = page.client, page.after('"𝄞"  i')

    target = await client.text_document_prepare_rename_async(types.PrepareRenameParams(page.id, at))
    assert page.text(target.range) == target.placeholder == "item"
    edit = await client.text_document_rename_async(types.RenameParams(page.id, at, "entry"))
    [change] = edit.document_changes
    assert change.text_document.version == 1
    assert page.apply(change.edits) == TEXT.replace("item", "entry")
    with pytest.raises(JsonRpcException, match="A rule is already named `list`"):
        await client.text_document_rename_async(types.RenameParams(page.id, at, "list"))

    found = await client.text_document_completion_async(types.CompletionParams(page.id, at))
    assert [item.label for item in found.items] == ["item", "list"]
    assert page.apply([found.items[1].text_edit]) == TEXT.replace("item list", "list list")

    options = types.FormattingOptions(4, True)
    params = types.DocumentFormattingParams(page.id, options)
    assert page.apply(await client.text_document_formatting_async(params)) == (
        'list ::= "𝄞" item list\n       | ""\nitem ::= "é" | "+" name\n'
    )
    last_line = types.Range(types.Position(2, 0), types.Position(3, 0))
    params = types.DocumentRangeFormattingParams(page.id, last_line, options)
    assert not await client.text_document_range_formatting_async(params)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-8"])
async def test_tokens_and_hints(new_editor, encoding):
    options = {"inlayHints": True}
    result = await new_editor.start(capabilities(encoding), initialization_options=options)
    legend = result.capabilities.semantic_tokens_provider.legend
    assert set(legend.token_types) <= {kind.value for kind in types.SemanticTokenTypes}
    page = Page(new_editor, TEXT, encoding)
    client = page.client

    full = await client.text_document_semantic_tokens_full_async(
        types.SemanticTokensParams(page.id)
    )
    assert list(page.tokens(full.data, legend))[:4] == [
        ("list", "function"),
        ("::=", "operator"),
        ('"𝄞"', "string"),
        ("item", "function"),
    ]
    params = types.SemanticTokensRangeParams(
        page.id, types.Range(page.after('"é" | '), types.Position(3, 0))
    )
    part = await client.text_document_semantic_tokens_range_async(params)
    assert list(page.tokens(part.data, legend)) == [('"+"', "string"), ("name", "enumMember")]

    params = types.InlayHintParams(
        page.id, types.Range(page.after("item ::="), types.Position(3, 0))
    )
    hints = await client.text_document_inlay_hint_async(params)
    assert [(hint.position, hint.label) for hint in hints] == [
        (page.after('"é"'), "{ é }"),
        (page.after("name"), "{ + }"),
    ]


async def test_token_deltas_are_small_and_right(editor):
    page = Page(editor, "".join(f"r{n} -> r{n + 1} x{n}\n" for n in range(400)))

    async def full():
        params = types.SemanticTokensParams(page.id)
        return await page.client.text_document_semantic_tokens_full_async(params)

    async def delta(known):
        params = types.SemanticTokensDeltaParams(page.id, known)
        return await page.client.text_document_semantic_tokens_full_delta_async(params)

    before = await full()
    editor.change(page.uri, "x199 -> y\n", (200, 0))
    [edit] = (await delta(before.result_id)).edits
    patched = [
        *before.data[: edit.start],
        *edit.data,
        *before.data[edit.start + edit.delete_count :],
    ]
    assert len(edit.data) < len(patched) / 4
    assert patched == list((await full()).data) == list((await delta("unknown")).data)


async def test_workspace_symbols_stay_within_the_project(new_editor, tmp_path):
    (project := tmp_path / "project").mkdir()
    (tmp_path / "secret").write_text("password ::= x\n")
    (project / "x.bnf").symlink_to("../secret")
    await new_editor.start(workspace_folders=[types.WorkspaceFolder(project.as_uri(), "root")])
    for query in ("p", "pass"):
        params = types.WorkspaceSymbolParams(query)
        assert not await new_editor.client.workspace_symbol_async(params)
    [logged] = new_editor.client.log_messages
    assert "x.bnf: it is a link" in logged.message


async def test_workspace_symbols(new_editor, tmp_path):
    (tmp_path / "in here").mkdir()
    saved, opened = tmp_path / "in here" / "saved.ebnf", tmp_path / "open.bnf"
    saved.write_text('a ::= "𝄞" ; expr_saved ::= a "+" ;\n', encoding="utf-16")
    opened.write_text("<expr-old> ::= x\n")
    (tmp_path / "binary.bnf").write_bytes(bytes(range(256)))
    (tmp_path / "dangling.bnf").symlink_to(tmp_path / "nowhere")
    await new_editor.start(workspace_folders=[types.WorkspaceFolder(tmp_path.as_uri(), "root")])
    page = Page(new_editor, "<expr-new> ::= x\n", uri=opened.as_uri())

    found = await page.client.workspace_symbol_async(types.WorkspaceSymbolParams("expr"))
    assert [(s.name, s.location.uri, s.location.range.start.character) for s in found] == [
        ("expr-new", opened.as_uri(), 0),
        ("expr_saved", saved.as_uri(), 13),
    ]
    # This client has not said that it takes an outline as a tree.
    params = types.DocumentSymbolParams(page.id)
    [symbol] = await page.client.text_document_document_symbol_async(params)
    assert (symbol.name, symbol.location.uri) == ("expr-new", page.uri)
