import random

import pytest
from lsprotocol import types

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.markup import with_quotes
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.lines import Lines
from tests.ide.test_incremental import damaged


def marks(diagnostics):
    ranges = ((d.code, d.range.start, d.range.end) for d in diagnostics)
    return [(code, start.line, start.character, end.character) for code, start, end in ranges]


async def test_open_change_and_close(editor):
    uri, other = editor.open("S -> S a | b\nU -> c\n"), editor.open("T -> a | a b\n")
    recursion, unreachable = await editor.diagnostics(uri)
    assert marks([recursion]) == [("left-recursion", 0, 5, 6)]
    assert recursion.severity == types.DiagnosticSeverity.Warning
    assert list(unreachable.tags) == [types.DiagnosticTag.Unnecessary]

    editor.change(uri, "U", (0, 5), (0, 6))
    assert await editor.diagnostics(uri) == []
    (prefix,) = await editor.diagnostics(other)
    assert prefix.related_information[0].location.range.start == types.Position(0, 9)

    closed = types.DidCloseTextDocumentParams(types.TextDocumentIdentifier(other))
    editor.client.text_document_did_close(closed)
    editor.versions[other] = None
    assert await editor.diagnostics(other) == []


@pytest.mark.parametrize(("encoding", "width"), [("utf-8", 6), ("utf-16", 3), ("utf-32", 2)])
async def test_positions(new_editor, encoding, width):
    general = types.GeneralClientCapabilities(position_encodings=[encoding])
    result = await new_editor.start(types.ClientCapabilities(general=general))
    assert result.capabilities.position_encoding == encoding
    # The form feed and U+2028 end no line.
    uri = new_editor.open('; a\fb\u2028c\ns ::= "é😀" | x | "+"')
    column = 12 + width - 1
    new_editor.change(uri, "s", (1, column), (1, column + 1))
    new_editor.change(uri, " | ?", (1, 999))
    assert marks(await new_editor.diagnostics(uri)) == [("left-recursion", 1, column, column + 1)]
    new_editor.change(uri, " | ?", (1, 999))
    assert marks(await new_editor.diagnostics(uri))[-1][:3] == (
        "duplicate-alternative",
        1,
        column + 14,
    )


async def test_explanations_follow_the_fast_diagnostics_and_outlast_a_comment(editor):
    uri = editor.open("s -> if c s t | x\nt -> else s | ε\n")
    await editor.diagnostics(uri, lambda found: found[0].code == "ambiguous")
    editor.change(uri, "# note\n", (0, 0))
    await editor.diagnostics(uri)
    assert [p.diagnostics[0].code for p in editor.published] == ["ll-conflict", *["ambiguous"] * 2]


async def test_a_burst_of_damage_skips_to_the_newest_version(editor):
    rng = random.Random(0)
    lines = Lines.of("".join(f'<r{n}> ::= "a" <r{n + 1}> | "a" "😀"\r\n' for n in range(30)))
    uri = editor.open(lines.text)
    for _ in range(300):
        edit = damaged(rng, lines.text)
        ends = [lines.position(offset, "utf-16") for offset in edit[:2]]
        # A position cannot fall inside a CRLF.
        edit = edit._replace(
            start=lines.offset(*ends[0], "utf-16"), end=lines.offset(*ends[1], "utf-16")
        )
        editor.change(uri, edit.text, *ends)
        lines = lines.edited(edit)
    expected = [with_quotes(d.message) for d in full_diagnostics(Snapshot.of(lines.text))]
    await editor.diagnostics(uri, lambda found: [d.message for d in found] == expected)
    versions = [published.version for published in editor.published]
    assert versions == sorted(versions)
    assert len(set(versions)) < 300
    assert editor.client.messages == []


async def test_settings_reload(editor, tmp_path):
    uri = editor.open("S -> a | a b\n", (tmp_path / "g.bnf").as_uri())
    await editor.diagnostics(uri)

    def configure(**settings):
        params = types.DidChangeConfigurationParams({"grammar-ls": settings})
        editor.client.workspace_did_change_configuration(params)

    configure(k=2, braces="curly")
    await editor.diagnostics(uri, lambda found: not found)
    assert "`braces` must be one of" in editor.client.messages[0].message

    project = tmp_path / "grammar-ls.toml"
    project.write_text('k = 1\n[severity]\ncommon-prefix = "error"')
    event = types.FileEvent(project.as_uri(), types.FileChangeType.Created)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([event]))
    (found,) = await editor.diagnostics(uri, lambda found: found)
    assert found.severity == types.DiagnosticSeverity.Error

    project.unlink()  # This client watches no files, so the next edit must notice.
    editor.change(uri, " ", (0, 1))
    assert await editor.diagnostics(uri) == []


async def ask_status(editor, uri):
    params = types.ExecuteCommandParams("grammar-ls.status", [{"uri": uri}])
    return await editor.client.workspace_execute_command_async(params)


@pytest.mark.parametrize(
    "keys", [' | <item> "+" ( "a" | "b" )', '\n<item> ::= "x"', ' /* a note */ "y"']
)
async def test_the_display_stays_calm_while_a_rule_is_typed(editor, keys):
    text = '<list> ::= <list> "," "k" | "k"'
    uri = editor.open(text)
    await editor.diagnostics(uri)
    for key in keys:
        editor.change(uri, key, Lines.of(text).position(len(text)))
        text += key
        found = marks(await editor.diagnostics(uri))
        assert ("left-recursion", 0, 11, 17) in found, text
        assert "syntax-error" not in {mark[0] for mark in found}, text
        assert "conflict" in (await ask_status(editor, uri))["verdict"], text


async def test_held_diagnostics_move_with_the_text_and_the_error_shows_after_a_pause(editor):
    uri = editor.open('<a> ::= "x" | <a> "+"')
    await editor.diagnostics(uri)
    editor.change(uri, "<na ", (0, 8))
    assert marks(await editor.diagnostics(uri)) == [("left-recursion", 0, 18, 21)]
    await editor.diagnostics(uri, lambda found: found[0].code == "syntax-error")
    assert (await ask_status(editor, uri))["verdict"] == "1 syntax error"


async def test_the_error_shows_at_once_when_the_typing_moves_on(editor):
    uri = editor.open('<a> ::= "x" <b>\n<b> ::= "+"')
    await editor.diagnostics(uri)
    editor.change(uri, " <na", (0, 99))
    assert await editor.diagnostics(uri) == []
    editor.change(uri, " | <b>", (1, 99))
    assert {"syntax-error", "left-recursion"} <= {d.code for d in await editor.diagnostics(uri)}


async def test_messages_are_plain_text(editor):
    uri = editor.open('s ::= "`" "x" | "`" "y"')
    (found,) = await editor.diagnostics(uri)
    assert found.message.startswith('Two alternatives of ‘s’ start with ‘"`"’,')


async def test_the_summary_counts_ambiguities(editor):
    uri = editor.open("s -> if c s t | x | s ;\nt -> else s | ε\nU -> U + U | u")
    await editor.diagnostics(uri, lambda found: any(d.code == "ambiguous" for d in found))
    summary = (await ask_status(editor, uri))["summary"]
    assert summary == "Not LL(1): 2 left recursions and 1 lookahead conflict, with 3 ambiguities."


async def test_sample_files_are_checked_again_when_they_change(editor, tmp_path):
    sample = tmp_path / "one.txt"
    sample.write_text("go\n😀", encoding="utf-8")
    uri = editor.open('# accept-file: *.txt\ns ::= "go" NAME\n', (tmp_path / "g.bnf").as_uri())
    (found,) = await editor.diagnostics(uri, until=bool)
    location = found.related_information[0].location
    assert location.uri.endswith("/one.txt")
    assert location.range == types.Range(types.Position(1, 0), types.Position(1, 2))
    sample.write_text("go far")
    change = types.FileEvent(sample.as_uri(), types.FileChangeType.Changed)
    editor.client.workspace_did_change_watched_files(types.DidChangeWatchedFilesParams([change]))
    assert await editor.diagnostics(uri, until=lambda diagnostics: not diagnostics) == []
