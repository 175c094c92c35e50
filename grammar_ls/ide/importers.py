"""Refuses to rename or remove a rule that other files depend on, since an edit reaches one file."""

from collections.abc import Collection
from pathlib import Path

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.importers import Importers, can_be_imported
from grammar_ls.project.root import PROJECT_FILE
from grammar_ls.refusal import Refusal


def may_have_importers(snapshot: Snapshot) -> bool:
    return can_be_imported(snapshot.files, snapshot.file, snapshot.tree)


def check_importers(
    snapshot: Snapshot,
    names: Collection[str],
    new_name: str | None = None,
    folders: Collection[Path] = (),
    checkpoint: Checkpoint = uninterrupted,
) -> None:
    """`names` are the rules that will be gone, or the one that gets `new_name`."""
    if not (names and may_have_importers(snapshot)):
        return
    importers = Importers(snapshot.files, snapshot.file, snapshot.tree, folders, checkpoint)
    for name in names:
        token = snapshot.grammar.definitions[name][0].rule.token
        is_token = token is not None and not token.is_fragment
        if file := importers.file_naming(name, is_token):
            raise Refusal(
                f"`{name}` is also used in `{file}`, which this edit cannot reach and would "
                "break. Make the change by hand in both files."
            )
        if new_name and (file := importers.file_naming(new_name, is_token)):
            raise Refusal(f"`{new_name}` is already used in `{file}`. Choose another name.")
        is_parsed = is_token and snapshot.grammar.tokens.roles.get(name) != "skipped"
        if is_parsed and importers.lacks_parser():
            raise Refusal(
                f"No parser in `{importers.root.name}` takes these tokens, but one elsewhere may "
                f"use `{name}`. To say where to look, put a `{PROJECT_FILE}` in the project's "
                "folder."
            )
