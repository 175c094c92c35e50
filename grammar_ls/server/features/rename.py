"""Rename. A refusal is an error, whose message the editor shows."""

from lsprotocol import types

from grammar_ls.ide.editing.rename import prepare_rename, rename, without_brackets
from grammar_ls.server.commands import refusals_as_errors
from grammar_ls.server.edits import workspace_edit
from grammar_ls.server.fences import in_grammar
from grammar_ls.server.importers import check_importers_of
from grammar_ls.server.state import Server


def register(server: Server) -> None:
    @server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)
    async def on_prepare_rename(
        params: types.PrepareRenameParams,
    ) -> types.PrepareRenamePlaceholder | None:
        view = server.view(params.text_document.uri)
        if not in_grammar(view.snapshot, params.position.line):
            return None  # A heading or a link is for another server to rename.
        with refusals_as_errors():
            target = prepare_rename(view.snapshot, view.offset(params.position))
        await check_importers_of(server, view, [target.name])
        return types.PrepareRenamePlaceholder(view.range(target.span), target.placeholder)

    @server.feature(types.TEXT_DOCUMENT_RENAME)
    async def on_rename(params: types.RenameParams) -> types.WorkspaceEdit:
        view = server.view(params.text_document.uri)
        offset = view.offset(params.position)
        with refusals_as_errors():
            old = prepare_rename(view.snapshot, offset).name
            edits = await server.background.run(
                lambda _: rename(view.snapshot, offset, params.new_name)
            )
        await check_importers_of(server, view, [old], without_brackets(params.new_name))
        return workspace_edit(server, view, edits)
