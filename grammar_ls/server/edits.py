"""Sends edits to the editor."""

from collections.abc import Sequence

from lsprotocol import types

from grammar_ls.server.commands import request_failed
from grammar_ls.server.document import View
from grammar_ls.server.state import Server
from grammar_ls.text.edits import Edit


async def apply_in_editor(server: Server, view: View, edits: Sequence[Edit], label: str) -> None:
    if not edits:
        return
    if not server.client_has("workspace.apply_edit"):
        raise request_failed("This editor does not let the server edit the file.")
    params = types.ApplyWorkspaceEditParams(server.workspace_edit(view, edits), label)
    answer = await server.workspace_apply_edit_async(params)
    if not answer.applied:
        raise request_failed(
            f"The editor did not apply the edit. {answer.failure_reason or ''}".strip()
        )
