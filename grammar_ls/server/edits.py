"""Sends edits to the editor."""

from lsprotocol import types

from grammar_ls.server.commands import request_failed
from grammar_ls.server.document import View, text_edit
from grammar_ls.server.state import Server
from grammar_ls.text.lines import Lines
from grammar_ls.text.places import FileEdits, FileId


def workspace_edit(server: Server, view: View, edits: FileEdits) -> types.WorkspaceEdit:
    """Tied to the version of each open file, if the client can check it."""
    changes = []
    for file, own in edits.items():
        uri, version, lines = _state_of(server, view, file)
        document = types.OptionalVersionedTextDocumentIdentifier(uri, version)
        changes.append((document, [text_edit(lines, edit, view.encoding) for edit in own]))
    if not server.client_has("workspace.workspace_edit.document_changes"):
        return types.WorkspaceEdit(changes={document.uri: own for document, own in changes})
    return types.WorkspaceEdit(document_changes=[types.TextDocumentEdit(*each) for each in changes])


def _state_of(server: Server, view: View, file: FileId) -> tuple[str, int | None, Lines]:
    """Its URI, its version if it is open, and its text."""
    if file == view.snapshot.file:
        return view.uri, view.version, view.snapshot.lines
    for document in server.documents.values():
        if document.config.file == file:
            return document.uri, document.version, document.lines
    return view.uri_of(file), None, server.files.lines(file)


async def apply_in_editor(server: Server, view: View, edits: FileEdits, label: str) -> None:
    if not any(edits.values()):
        return
    if not server.client_has("workspace.apply_edit"):
        raise request_failed("This editor does not let the server edit the file.")
    params = types.ApplyWorkspaceEditParams(workspace_edit(server, view, edits), label)
    answer = await server.workspace_apply_edit_async(params)
    if not answer.applied:
        raise request_failed(
            f"The editor did not apply the edit. {answer.failure_reason or ''}".strip()
        )
