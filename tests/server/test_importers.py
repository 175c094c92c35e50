"""An edit that would break a file that imports this one is refused. `$0` is the cursor."""

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.ide.importers import check_importers
from grammar_ls.project import importers
from grammar_ls.refusal import Refusal
from grammar_ls.text.lines import Lines
from tests.formats.test_imports import opened
from tests.server.conftest import LITERALS

LEXER = "lexer grammar L;\n$0WORD : LETTER+ ;\nPLUS : '+' ;\nfragment LETTER : [a-z] ;\n"
PARSER = "parser grammar P;\noptions { tokenVocab = L; }\ns : WORD '+' ;\n"
COMMON = "parser grammar C;\ntop : item ;\n$0item : A ;\n"
COMBINED = "grammar G;\ns : WORD ;\n$0WORD : 'a' ;\n"
WORDS = '$0word: letter+\nletter: "a"\n'


def moved(text, word):
    """With the cursor on another word."""
    return text.replace("$0", "").replace(word, f"$0{word}", 1)


def open_first(editor, folder, files):
    """Saves the files, and opens the first. Returns it and the position of its cursor."""
    opened(folder, {name: text.replace("$0", "") for name, text in files.items()})
    name, text = next(iter(files.items()))
    uri = editor.open(text.replace("$0", ""), (folder / name).as_uri())
    position = types.Position(*Lines.of(text).position(text.index("$0")))
    return types.TextDocumentIdentifier(uri), position


def new_name(files):
    is_token = next(iter(files.values())).partition("$0")[2][0].isupper()
    return "FRESH" if is_token else "fresh"


async def rename(editor, document, position, name="Fresh"):
    params = types.RenameParams(document, position, name)
    return await editor.client.text_document_rename_async(params)


# In each, the last file is the one that would break.
BREAKING = {
    "tokenVocab": {"L.g4": LEXER, "P.g4": PARSER},
    "lexer": {"L.g4": moved(LEXER, "LETTER"), "G.g4": "grammar G;\nimport L;\nX : LETTER ;"},
    "parser": {"C.g4": COMMON, "G.g4": "grammar G;\nimport Alias = C;\ns : item ;"},
    "imports": {"imports/C.g4": COMMON, "G.g4": "grammar G;\nimport C;\ns : item ;"},
    "override": {"C.g4": COMMON, "G.g4": "grammar G;\nimport C;\ns : top ;\nitem : B ;"},
    "overridden": {"G.g4": "grammar G;\nimport C;\n$0top : B ;", "C.g4": COMMON},
    "chain": {
        "L.g4": LEXER,
        "M.g4": "lexer grammar M;\nimport L;\nX : 'x' ;",
        "P.g4": PARSER.replace("= L", "= M"),
    },
    "sibling": {
        "L.g4": LEXER,
        "P.g4": "parser grammar P;\noptions { tokenVocab = L; }\nimport Q;\ns : q ;",
        "Q.g4": "parser grammar Q;\nq : WORD ;",
    },
    "library": {"lib/L.g4": LEXER, ".git/HEAD": "", "src/P.g4": PARSER},
    "lark": {"words.lark": WORDS, "main.lark": "%import .words.word -> w\nstart: w\n"},
    "lark folder": {
        "a/words.lark": WORDS,
        "grammar-ls.toml": "",
        "main.lark": "%import a.words (letter, word)\nstart: word\n",
    },
    "lark above": {"a/words.lark": WORDS, "main.lark": "%import .a.words.word\nstart: word\n"},
    "lark two above": {"a/b/w.lark": WORDS, "main.lark": "%import .a.b.w.word\nstart: word\n"},
    "combined": {"G.g4": COMBINED, "P.g4": PARSER.replace("= L", "= GLexer")},
    "lark override": {
        "words.lark": moved(WORDS, "letter"),
        "main.lark": '%import .words.word\nstart: word\n%override words__letter: "b"\n',
    },
}
HARMLESS = {
    "another vocabulary": {"G.g4": COMBINED, "P.g4": PARSER.replace("= L", "= GoLexer")},
    "above the project": {
        "a/words.lark": WORDS,
        "a/grammar-ls.toml": "",
        "main.lark": "%import .a.words.word\nstart: word\n",
    },
    "by its text": {"L.g4": moved(LEXER, "PLUS"), "P.g4": PARSER},
    "fragment": {"L.g4": moved(LEXER, "LETTER")},
    "no parser in the repository": {"L.g4": LEXER, ".git/HEAD": ""},
    "another of the name": {"a/L.g4": LEXER, ".git/HEAD": "", "L.g4": LEXER, "P.g4": PARSER},
    "comment": {"C.g4": COMMON, "G.g4": "grammar G;\nimport C;\ns : top ; // item"},
    "no import": {"C.g4": COMMON, "G.g4": "grammar G;\n// import C;\nitem : C ;"},
    "only tokens": {
        "L.g4": "grammar L;\n$0s : WORD ;\nWORD : 'a' ;",
        "P.g4": PARSER,
    },
    "lark": {
        "words.lark": moved(WORDS, "letter"),
        "main.lark": '%import .words.word\nstart: word letter\nletter: "b"\n',
    },
}


async def test_a_rename_that_breaks_another_file(editor, tmp_path):
    for case, files in BREAKING.items():
        document, position = open_first(editor, tmp_path / case, files)
        says = f"{[*files][-1].rpartition('/')[2]}`"
        with pytest.raises(JsonRpcException, match=says):
            params = types.PrepareRenameParams(document, position)
            await editor.client.text_document_prepare_rename_async(params)
        with pytest.raises(JsonRpcException, match=says):
            await rename(editor, document, position, new_name(files))


async def test_a_rename_that_breaks_nothing(editor, tmp_path):
    for case, files in HARMLESS.items():
        document, position = open_first(editor, tmp_path / case, files)
        edit = await rename(editor, document, position, new_name(files))
        assert edit.document_changes[0].edits, case


async def test_a_new_name_that_an_importer_has(editor, tmp_path):
    files = {"C.g4": COMMON, "G.g4": "grammar G;\nimport C;\ns : top ;"}
    with pytest.raises(JsonRpcException, match=r"`s` is already .*`G\.g4`"):
        await rename(editor, *open_first(editor, tmp_path, files), "s")


async def test_open_files_count_as_they_are_now(editor, tmp_path):
    cursor = open_first(editor, tmp_path, {"L.g4": LEXER, "P.g4": PARSER})
    editor.open(PARSER.replace("WORD", "PLUS"), (tmp_path / "P.g4").as_uri())
    assert await rename(editor, *cursor)
    editor.open(PARSER, (tmp_path / "New.g4").as_uri())
    with pytest.raises(JsonRpcException, match=r"New\.g4"):
        await rename(editor, *cursor)


async def test_a_lexer_whose_parser_may_be_elsewhere(editor, tmp_path):
    with pytest.raises(JsonRpcException, match=r"No parser .*grammar-ls\.toml"):
        await rename(editor, *open_first(editor, tmp_path, {"L.g4": LEXER}))


async def test_the_workspace_stands_in_for_a_project(new_editor, tmp_path):
    await new_editor.start(workspace_folders=[types.WorkspaceFolder(tmp_path.as_uri(), "root")])
    files = {"a/b/c/w.lark": WORDS, "main.lark": "%import .a.b.c.w.word\nstart: word\n"}
    with pytest.raises(JsonRpcException, match=r"main\.lark"):
        await rename(new_editor, *open_first(new_editor, tmp_path, files), "fresh")


@pytest.mark.parametrize("limit", ["MAX_FILES", "MAX_CHARACTERS"])
def test_a_project_that_is_too_large_to_search(tmp_path, monkeypatch, limit):
    snapshot = opened(tmp_path, {"C.g4": COMMON.replace("$0", ""), "G.g4": "grammar G;"})
    check_importers(snapshot, ["item"])
    monkeypatch.setattr(importers, limit, 1)
    with pytest.raises(Refusal, match="too large to search"):
        check_importers(snapshot, ["item"])


@pytest.mark.parametrize(
    ("text", "title"),
    [
        ('start: "s"\n$0word: "a"\n', "Remove unreachable"),
        ('start: word\n$0word: "a"\n', "Inline"),
    ],
)
async def test_an_action_that_removes_an_imported_rule(new_editor, tmp_path, text, title):
    editor = new_editor
    resolves = types.ClientCodeActionResolveOptions(["edit"])
    support = types.CodeActionClientCapabilities(
        code_action_literal_support=LITERALS, resolve_support=resolves
    )
    document = types.TextDocumentClientCapabilities(code_action=support)
    await editor.start(types.ClientCapabilities(text_document=document))
    files = {"words.lark": text, "main.lark": "%import .words.word\nstart: word\n"}
    document, position = open_first(editor, tmp_path, files)
    context = types.CodeActionContext([])
    params = types.CodeActionParams(document, types.Range(position, position), context)
    actions = await editor.client.text_document_code_action_async(params)
    action = next(action for action in actions if action.title.startswith(title))
    assert action.edit is None
    with pytest.raises(JsonRpcException, match=r"`word` .*`main\.lark`"):
        await editor.client.code_action_resolve_async(action)
    (tmp_path / "main.lark").unlink()
    assert (await editor.client.code_action_resolve_async(action)).edit


async def test_an_importer_reads_an_unsaved_buffer_until_it_is_closed(editor, tmp_path):
    files = {"g.lark": "%import .words.$0word\nstart: word\n", "words.lark": 'other: "a"\n'}
    document, position = open_first(editor, tmp_path, files)
    assert [found.code for found in await editor.diagnostics(document.uri)] == ["bad-import"]
    words = editor.open('\n\nword: "a"\n', (tmp_path / "words.lark").as_uri())
    editor.change(document.uri, "\n", (2, 0))
    assert await editor.diagnostics(document.uri) == []
    params = types.DefinitionParams(document, position)
    (found,) = await editor.client.text_document_definition_async(params)
    assert (found.uri, found.range.start.line) == (words, 2)
    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(words))
    editor.client.text_document_did_close(closed)
    assert (await editor.diagnostics(document.uri, until=bool))[0].code == "bad-import"
