"""Finds the file that an import names. It must be inside the project."""

import os
from functools import lru_cache
from pathlib import Path

from grammar_ls.project.files import NO_PATH, Files
from grammar_ls.project.root import project_root, why_not_read
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.declarations import Import
from grammar_ls.syntax.format import Format
from grammar_ls.syntax.tree import Source, TooLarge, Tree, parse
from grammar_ls.text.files import FileError
from grammar_ls.text.lines import Lines
from grammar_ls.text.places import FileId


def find_import(
    files: Files, edited: FileId, importer: FileId | None, wanted: Import, format: Format
) -> Source:
    """`importer` has the import, and the place of `edited` says what the project is.

    Raises `Refusal`.
    """
    if wanted.library:
        return _library(wanted.library, format)
    name = wanted.paths[0]
    if importer is None or importer == NO_PATH:
        raise Refusal(f"`{name}` cannot be found, because this grammar is not saved as a file.")
    root, folder = project_root(files.path_of(edited).parent), files.path_of(importer).parent
    candidates = (Path(os.path.normpath(folder / each)) for each in wanted.paths)
    path = next((p for p in candidates if p.is_relative_to(root) and files.has(p)), None)
    if path is None:
        raise Refusal(f"`{name}` is not found. It is looked for from the grammar's folder.")
    if reason := why_not_read(path, root):
        raise Refusal(f"`{name}` {reason}")
    try:
        return files.source(files.id_of(path), format)
    except (FileError, TooLarge) as error:
        raise Refusal(f"`{name}` cannot be read: {error}.") from None


def could_import(tree: Tree, path: Path) -> bool:
    """Whether a change to a file or a folder may matter to the imports. It reads nothing."""
    imports = tree.declared(Import) if tree.linked.has_imports else ()
    return any(path.suffix in ("", Path(each.paths[0]).suffix) for each in imports)


@lru_cache(maxsize=8)
def _library(text: str, format: Format) -> Source:
    return Source(None, "", Lines.of(text), parse(text, {"format": format}))
