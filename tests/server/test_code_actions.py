import ast
import asyncio

import pytest
from lsprotocol import types
from pygls.exceptions import JsonRpcException

from grammar_ls.text.edits import Edit, apply_edits
from grammar_ls.text.lines import Lines
from tests.server.conftest import LITERALS

RECURSIVE = "E -> E + T | T\nT -> a b | a c\n"
FIXED = "E -> T E'\nE' -> + T E' | ε\nT -> a T'\nT' -> b | c\n"
SLOW = "".join(f"r{n} -> a{n} r{n + 1} | x{n}\nx{n} -> a{n} b\n" for n in range(700))

RESOLVING = types.ClientCapabilities(
    workspace=types.WorkspaceClientCapabilities(apply_edit=True),
    window=types.WindowClientCapabilities(work_done_progress=True),
    text_document=types.TextDocumentClientCapabilities(
        code_action=types.CodeActionClientCapabilities(
            code_action_literal_support=LITERALS,
            disabled_support=True,
            data_support=True,
            resolve_support=types.ClientCodeActionResolveOptions(["edit"]),
        )
    ),
)


async def actions_at(editor, uri, line, character, only=None):
    here = types.Position(line, character)
    return await editor.client.text_document_code_action_async(
        types.CodeActionParams(
            types.TextDocumentIdentifier(uri),
            types.Range(here, here),
            types.CodeActionContext([], only),
        )
    )


async def execute(editor, command, *arguments):
    params = types.ExecuteCommandParams(command, list(arguments))
    return await editor.client.workspace_execute_command_async(params)


async def run_command_of(editor, action):
    # lsprotocol takes any action with a command for a bare Command, and makes a string of it.
    command = ast.literal_eval(action.command)
    await execute(editor, command["command"], *command["arguments"])


def applied(text, edit):
    (changes,) = edit.changes.values() if edit.changes else [c.edits for c in edit.document_changes]
    lines = Lines.of(text)

    def offset(position):
        return lines.offset(position.line, position.character, "utf-16")

    edits = [Edit(offset(c.range.start), offset(c.range.end), c.new_text) for c in changes]
    return apply_edits(text, edits)


def accept_edits(editor):
    received = []

    def accept(params):
        received.append(params.edit)
        return types.ApplyWorkspaceEditResult(True)

    editor.client.protocol.fm.features[types.WORKSPACE_APPLY_EDIT] = accept
    return received


async def test_quick_fix_is_preferred_versioned_and_ends_its_diagnostic(editor):
    text = "S -> 😀 a | 😀 b\r\n"
    uri = editor.open(text)
    (diagnostic,) = await editor.diagnostics(uri)
    first, *others = await actions_at(editor, uri, 0, 5)
    assert (first.title, first.kind, first.is_preferred) == ("Left factor S", "quickfix", True)
    assert [(d.code, d.range) for d in first.diagnostics] == [("common-prefix", diagnostic.range)]
    assert not any(action.is_preferred for action in others)
    assert first.edit.document_changes[0].text_document.version == 1
    new = applied(text, first.edit)
    assert new == "S -> 😀 S'\r\nS' -> a | b\r\n"

    refactorings = await actions_at(editor, uri, 0, 5, ["refactor"])
    assert [(a.title, a.kind) for a in refactorings] == [("Left factor S", "refactor.rewrite")]
    assert not await actions_at(editor, uri, 0, 5, ["source.fixAll"])
    editor.change(uri, new)
    assert await editor.diagnostics(uri) == []


async def test_a_client_that_cannot_resolve_gets_commands(editor):
    received = accept_edits(editor)
    uri = editor.open(RECURSIVE)
    (action,) = await actions_at(editor, uri, 0, 0, ["source"])
    assert (action.title, applied(RECURSIVE, action.edit)) == ("Make LL(1)", FIXED)
    padding = "\n" * 2000
    (action,) = await actions_at(editor, editor.open(RECURSIVE + padding), 0, 0, ["source"])
    await run_command_of(editor, action)
    assert applied(RECURSIVE + padding, received[0]).split() == FIXED.split()
    result = await execute(editor, "grammar-ls.makeLL1", {"uri": uri})
    assert applied(RECURSIVE, received[1]) == FIXED
    assert result["ll1"] is True and "Removed left recursion from `E`." in result["text"]

    wide = "S -> " + " | ".join(f"a b{n}" for n in range(4000))
    action, *_ = await actions_at(editor, editor.open(wide), 0, 5)
    await run_command_of(editor, action)
    assert applied(wide, received[-1]).startswith("S -> a S'\nS' -> b0")

    # What cannot be done is left out, since this client could not show why.
    broken = editor.open("S -> S a | S b\n")
    assert not any("recursion from" in a.title for a in await actions_at(editor, broken, 0, 5))
    for command in ("grammar-ls.makeLL1", "grammar-ls.refactor"):
        for arguments in ([], [7], [{"uri": "untitled:closed"}]):
            with pytest.raises(JsonRpcException, match=r"uri|not open"):
                await execute(editor, command, *arguments)


async def test_a_client_without_literals_gets_bare_commands(new_editor):
    editor = new_editor
    workspace = types.WorkspaceClientCapabilities(apply_edit=True)
    result = await editor.start(types.ClientCapabilities(workspace=workspace))
    assert result.capabilities.code_action_provider is True
    received = accept_edits(editor)
    uri = editor.open(RECURSIVE)
    commands = await actions_at(editor, uri, 0, 5)
    assert {type(command) for command in commands} == {types.Command}
    results = {}
    for command in commands:
        await execute(editor, command.command, *command.arguments)
        results[command.title] = applied(RECURSIVE, received.pop())
    assert results["Make LL(1)"] == FIXED
    assert results[commands[0].title].startswith("E -> T E'\n")
    assert "ignore=left-recursion" in results["Ignore left-recursion in E"]

    first = commands[0]
    for edits in (7, [7], [[0, "1", ""]], [[2, 1, ""]], [[-1, 0, ""]], [[0, 999, ""]]):
        with pytest.raises(JsonRpcException, match="not one that a code action gave"):
            await execute(editor, first.command, {**first.arguments[0], "edits": edits})
    editor.change(uri, FIXED)
    with pytest.raises(JsonRpcException, match="has changed"):
        await execute(editor, first.command, *first.arguments)


async def test_resolving_reasons_and_stale_actions(new_editor):
    editor = new_editor
    await editor.start(RESOLVING)
    uri = editor.open(RECURSIVE)
    (action,) = await actions_at(editor, uri, 0, 0, ["source"])
    assert (action.kind, action.edit, action.command) == ("source.makeLL1", None, None)
    resolved = await editor.client.code_action_resolve_async(action)
    assert applied(RECURSIVE, resolved.edit) == FIXED
    assert editor.client.messages[-1].message.endswith("The grammar is now LL(1).")

    editor.change(uri, "%%\ne : e '+' t { $$ = $1 + $3; } | t ;\n")
    with pytest.raises(JsonRpcException, match="has changed"):
        await editor.client.code_action_resolve_async(action)
    first, *_ = await actions_at(editor, uri, 1, 4)
    assert "has the code" in first.disabled.reason and not first.is_preferred


async def test_make_ll1_shows_progress_and_can_be_cancelled(new_editor):
    editor = new_editor
    await editor.start(RESOLVING)
    received, progress = accept_edits(editor), []

    def cancel(params):
        progress.append(params.value["kind"])
        if params.value.get("cancellable"):
            cancelling = types.WorkDoneProgressCancelParams(params.token)
            editor.client.window_work_done_progress_cancel(cancelling)

    editor.client.protocol.fm.features[types.PROGRESS] = cancel
    uri = editor.open(SLOW)
    with pytest.raises(JsonRpcException, match="cancelled"):
        await asyncio.wait_for(execute(editor, "grammar-ls.makeLL1", {"uri": uri}), 60)
    assert (progress[0], progress[-1], received) == ("begin", "end", [])
