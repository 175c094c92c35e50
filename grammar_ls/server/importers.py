"""Checks an edit against the files that import its document, open or saved."""

from collections.abc import Sequence
from functools import partial

from grammar_ls.ide.importers import check_importers, may_have_importers
from grammar_ls.server.commands import refusals_as_errors
from grammar_ls.server.document import View
from grammar_ls.server.state import Server
from grammar_ls.text.edits import Edit, apply_edits


async def check_importers_of(
    server: Server, view: View, names: Sequence[str], new_name: str | None = None
) -> None:
    if names and may_have_importers(view.snapshot):
        work = partial(check_importers, view.snapshot, names, new_name, server.folders)
        with refusals_as_errors():
            await server.background.run(work)


async def check_removals(server: Server, view: View, edits: Sequence[Edit]) -> None:
    """Refuses edits that remove a rule which another file needs."""
    before = view.snapshot
    if may_have_importers(before):
        after = before.edited(apply_edits(before.text, edits))
        kept = {rule.head.name for _, rule in after.tree.own_definitions()}
        names = (rule.head.name for _, rule in before.tree.own_definitions())
        await check_importers_of(server, view, [name for name in names if name not in kept])
