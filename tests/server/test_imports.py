"""Grammars that import other files."""

import asyncio

import pytest
from lsprotocol import types

PARSER = "parser grammar P;\noptions { tokenVocab = L; }\ns : WORD EOF ;\n"
LEXER = "lexer grammar L;\nWORD : [a-z]+ ;\n"
FORMATS = [
    pytest.param("P.g4", PARSER, "L.g4", LEXER, id="antlr"),
    pytest.param(
        "main.lark",
        "%import .words.WORD\n\nstart: WORD\n",
        "words.lark",
        "// Words\nWORD: /[a-z]+/\n",
        id="lark",
    ),
]
each_format = pytest.mark.parametrize(("name", "text", "other", "other_text"), FORMATS)


@each_format
async def test_definition_in_an_imported_file(editor, tmp_path, name, text, other, other_text):
    (tmp_path / other).write_text(other_text)
    uri = editor.open(text, (tmp_path / name).as_uri())
    position = types.Position(2, text.splitlines()[2].index("WORD"))
    params = types.DefinitionParams(types.TextDocumentIdentifier(uri), position)
    [found] = await editor.client.text_document_definition_async(params)
    assert found.uri == (tmp_path / other).as_uri()
    assert found.range == types.Range(types.Position(1, 0), types.Position(1, 4))


@each_format
async def test_saving_an_imported_file(editor, tmp_path, name, text, other, other_text):
    def save(content):
        (tmp_path / other).write_text(content)
        saved = types.TextDocumentIdentifier((tmp_path / other).as_uri())
        editor.client.text_document_did_save(types.DidSaveTextDocumentParams(saved))

    uri = editor.open(text, (tmp_path / name).as_uri())
    await editor.diagnostics(uri, until=bool)  # The file is missing.
    save(other_text)
    await editor.diagnostics(uri, until=lambda found: not found)
    save(other_text.replace("WORD", "NAME"))
    await editor.diagnostics(uri, until=lambda found: any("WORD" in d.message for d in found))


async def test_an_imported_file_is_watched(new_editor, tmp_path):
    editor, watching = new_editor, asyncio.Event()

    @editor.client.feature(types.CLIENT_REGISTER_CAPABILITY)
    def register(params):
        if any(one.id == "dependencies" for one in params.registrations):
            watching.set()

    files = types.DidChangeWatchedFilesClientCapabilities(dynamic_registration=True)
    workspace = types.WorkspaceClientCapabilities(did_change_watched_files=files)
    await editor.start(types.ClientCapabilities(workspace=workspace))
    lexer = tmp_path / "L.g4"
    lexer.write_text(LEXER)
    uri = editor.open(PARSER, (tmp_path / "P.g4").as_uri())
    assert await editor.diagnostics(uri) == []
    await asyncio.wait_for(watching.wait(), 60)

    lexer.unlink()
    change = types.FileEvent(lexer.as_uri(), types.FileChangeType.Deleted)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))
    await editor.diagnostics(uri, until=lambda found: any("L.g4" in d.message for d in found))
