from lsprotocol import types


async def hover(editor, uri, line, character):
    params = types.HoverParams(types.TextDocumentIdentifier(uri), types.Position(line, character))
    return await editor.client.text_document_hover_async(params)


async def test_markdown(editor):
    uri = editor.open("S -> A b\nA -> a | ε\n")
    found = await hover(editor, uri, 0, 5)
    assert found.contents.kind == types.MarkupKind.Markdown
    assert "**FIRST** `{ a, ε }`" in found.contents.value
    assert "**FOLLOW** `{ b }`" in found.contents.value
    assert found.range == types.Range(types.Position(0, 5), types.Position(0, 6))


async def test_plain_text_for_clients_that_want_it(new_editor):
    await new_editor.start(types.ClientCapabilities())
    found = await hover(new_editor, new_editor.open("S -> a | ε\n"), 0, 0)
    assert found.contents.kind == types.MarkupKind.PlainText
    assert "FIRST { a, ε }" in found.contents.value
