"""Code actions, and the commands `grammar-ls.makeLL1` and `grammar-ls.refactor`.

An action that is slow to work out, or that calls for a search for importers, is sent without its
edit. A client that can resolve it asks for the edit once the user has chosen; any other is given a
command that applies the edit. A client that takes no code action literals is given a command for
every action.
"""

import json
from collections.abc import Callable
from functools import partial
from typing import Any

from lsprotocol import types
from pygls.exceptions import JsonRpcContentModified, JsonRpcInvalidParams

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.assists import code_actions as ide
from grammar_ls.ide.assists.make_ll1.report import report, verdict
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.importers import may_have_importers
from grammar_ls.ide.model import require_rules
from grammar_ls.server.commands import refusals_as_errors, request_failed
from grammar_ls.server.diagnostic_json import DiagnosticWriter
from grammar_ls.server.document import View
from grammar_ls.server.edits import apply_in_editor, workspace_edit
from grammar_ls.server.fences import touches_grammar
from grammar_ls.server.importers import check_removals
from grammar_ls.server.state import CHANGED, Server
from grammar_ls.server.work_done import with_progress
from grammar_ls.text.edits import Edit, Span
from grammar_ls.text.places import FileEdits

MAKE_LL1, REFACTOR = "grammar-ls.makeLL1", "grammar-ls.refactor"

_CAPABILITIES = "text_document.code_action"
_FOREIGN = "The argument is not one that a code action gave."


def register(server: Server) -> None:
    options = types.CodeActionOptions(code_action_kinds=ide.KINDS, resolve_provider=True)

    @server.feature(types.TEXT_DOCUMENT_CODE_ACTION, options)
    def on_code_action(params: types.CodeActionParams) -> list[dict[str, Any]]:
        view = server.view(params.text_document.uri)
        span = Span(*sorted(view.span(params.range)))
        if not touches_grammar(view.snapshot, *map(view.snapshot.lines.line_of, span)):
            return []
        shown = [view.span(diagnostic.range) for diagnostic in params.context.diagnostics]
        only = [getattr(kind, "value", kind) for kind in params.context.only or ()]
        explains = server.client_has(f"{_CAPABILITIES}.disabled_support")
        actions = ide.code_actions(view.snapshot, span, only, shown)
        if not server.protocol.client_takes_literals():
            return [_command(view, action) for action in actions if not action.disabled]
        if not _resolves(server):
            actions = [ide.with_ll1_edits(view.snapshot, action) for action in actions]
        return [_plain_action(server, view, a) for a in actions if explains or not a.disabled]

    @server.feature(types.CODE_ACTION_RESOLVE)
    async def on_resolve(action: types.CodeAction) -> types.CodeAction:
        if action.edit is None and action.data is not None:
            view = _view_of(server, action.data)
            if _is_refactoring(action.data):
                edits = await _refactor(server, view, action.data)
            else:
                edits, result = await _make_ll1(server, view)
                _announce(server, result)
            action.edit = workspace_edit(server, view, edits)
        return action

    @server.command(MAKE_LL1)
    async def on_make_ll1(*arguments: Any) -> dict[str, Any]:
        argument = arguments[0] if arguments else None
        view = _view_of(server, argument)
        edits, result = await _make_ll1(server, view)
        await apply_in_editor(server, view, edits, "Make LL(1)")
        if argument and "title" in argument:  # Nobody reads the result of an action's command.
            _announce(server, result)
        return result

    @server.command(REFACTOR)
    async def on_refactor(*arguments: Any) -> None:
        argument = arguments[0] if arguments else None
        view = _view_of(server, argument)
        await apply_in_editor(
            server, view, await _refactor(server, view, argument), arguments[0]["title"]
        )


def _resolves(server: Server) -> bool:
    return "edit" in server.client_has(f"{_CAPABILITIES}.resolve_support.properties", ())


def _plain_action(server: Server, view: View, action: ide.CodeAction) -> dict[str, Any]:
    plain: dict[str, Any] = {"title": action.title, "kind": action.kind}
    if action.diagnostic:
        plain["diagnostics"] = [json.loads(DiagnosticWriter(view).text_of(action.diagnostic))]
    if action.preferred:
        plain["isPreferred"] = True
    if action.disabled:
        plain["disabled"] = {"reason": action.disabled}
    elif action.edits is not None and not (
        action.removes_rules and may_have_importers(view.snapshot)
    ):
        plain["edit"] = workspace_edit(server, view, action.edits)
    elif _resolves(server):
        plain["data"] = _data(view, action)
    else:
        plain["command"] = _command(view, action)
    return plain


def _data(view: View, action: ide.CodeAction) -> dict[str, Any]:
    """What it takes to carry out the action later."""
    data: dict[str, Any] = {"uri": view.uri, "version": view.version, "title": action.title}
    if action.edits is not None:
        (edits,) = action.edits.values()  # The command takes those of one document.
        data["edits"] = [[edit.start, edit.end, edit.text] for edit in edits]
    elif action.assist:
        data |= {"id": action.assist.id, "span": action.span}
    return data


def _command(view: View, action: ide.CodeAction) -> dict[str, Any]:
    data = _data(view, action)
    command = REFACTOR if _is_refactoring(data) else MAKE_LL1
    return {"title": action.title, "command": command, "arguments": [data]}


def _is_refactoring(data: dict[str, Any]) -> bool:
    return "edits" in data or "span" in data


def _view_of(server: Server, data: object) -> View:
    if not isinstance(data, dict) or not isinstance(data.get("uri"), str):
        raise JsonRpcInvalidParams("The argument must be an object with a `uri`.")
    view = server.view(data["uri"])
    if data.get("version", view.version) != view.version:
        raise JsonRpcContentModified(CHANGED)
    return view


def _edit(view: View, data: object) -> Edit:
    match data:
        case [int(start), int(end), str(text)] if 0 <= start <= end <= len(view.snapshot.text):
            return Edit(start, end, text)
    raise JsonRpcInvalidParams(_FOREIGN)


async def _refactor(server: Server, view: View, data: Any) -> FileEdits:
    edits = await _edits_of(server, view, data)
    await check_removals(server, view, edits[view.snapshot.file])
    server.check_unchanged(view)
    return edits


async def _edits_of(server: Server, view: View, data: Any) -> FileEdits:
    match data:
        case {"title": str(), "version": int(), "edits": list(edits)}:
            return {view.snapshot.file: [_edit(view, edit) for edit in edits]}
        case {"title": str(title), "id": str(assist), "span": [int(start), int(end)]}:
            work = partial(ide.chosen_action, view.snapshot, Span(start, end), assist)
        case _:
            raise JsonRpcInvalidParams(_FOREIGN)
    action = await with_progress(server, title, lambda checkpoint, _: work(checkpoint))
    if action.edits is None:
        raise request_failed(action.disabled or "There is nothing to change.")
    return action.edits


async def _make_ll1(server: Server, view: View) -> tuple[FileEdits, dict[str, Any]]:
    def work(checkpoint: Checkpoint, news: Callable[[str], None]) -> tuple[list[Edit], Any]:
        outcome = make_ll1(view.snapshot, checkpoint, news)
        left = full_diagnostics(outcome.after, checkpoint)
        text, summary = report(outcome, left), verdict(outcome, left)
        return outcome.edits, {"ll1": outcome.ll1, "text": text, "summary": summary}

    with refusals_as_errors():
        require_rules(view.snapshot)
    edits, result = await with_progress(server, "Make LL(1)", work)
    server.check_unchanged(view)
    return {view.snapshot.file: edits}, result


def _announce(server: Server, result: dict[str, Any]) -> None:
    server.window_log_message(types.LogMessageParams(types.MessageType.Info, result["text"]))
    kind = types.MessageType.Info if result["ll1"] else types.MessageType.Warning
    server.show(result["summary"], kind)
