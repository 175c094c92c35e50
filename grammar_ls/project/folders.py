"""Finds the grammar files below a folder. It may be a stranger's, so its links are not trusted."""

import os
from collections.abc import Callable, Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from grammar_ls.project.root import is_inside, project_root, why_not_read
from grammar_ls.text.files import cause_of

GRAMMAR_SUFFIXES = (".bnf", ".ebnf", ".abnf", ".peg")

# Takes a path that is passed over, and the end of a sentence about it.
Skip = Callable[[Path, str], None]


def is_folder(path: str) -> bool:
    return os.path.isdir(path)


def grammar_files(
    folder: Path, include: Sequence[str], skip: Skip, *, takes_links: bool = True
) -> Iterator[Path]:
    root = project_root(Path(os.path.abspath(folder)))
    # The user may have named a link to a folder elsewhere.
    boundary = root if is_inside(folder, root) else folder
    for path in files_below(folder, skip):
        if path.name.lower().endswith(GRAMMAR_SUFFIXES) or _is_included(path, root, include):
            if reason := why_not_read(path, boundary):
                skip(path, reason)
            elif not takes_links and path.is_symlink():
                skip(path, "is a link. To change its target, name it.")
            else:
                yield path


def files_below(folder: Path, skip: Skip) -> Iterator[Path]:
    """In order. Hidden folders and `node_modules` do not count."""

    def cannot_list(error: OSError) -> None:
        skip(Path(error.filename), f"cannot be listed: {cause_of(error)}.")

    for parent, folders, files in os.walk(folder, onerror=cannot_list):
        names = sorted(name for name in folders if name[0] != "." and name != "node_modules")
        folders.clear()
        for name in names:
            if not _is_link(child := Path(parent, name)):
                folders.append(name)
            elif not is_inside(child, folder):  # Otherwise its files are found where they are.
                skip(child, "is a link to a folder.")
        yield from (Path(parent, name) for name in sorted(files))


def _is_link(folder: Path) -> bool:
    """Also a junction on Windows, which `islink` misses and `os.walk` would follow."""
    try:
        return bool(os.readlink(folder))
    except (OSError, ValueError):
        return False


def _is_included(path: Path, root: Path, globs: Sequence[str]) -> bool:
    """A glob with no `/` is for a name in any folder. Others start from the project's folder."""
    parts = Path(os.path.abspath(path)).relative_to(root).parts if globs else ()
    return any(_matches(parts, Path(g if "/" in g else f"**/{g}").parts) for g in globs)


def _matches(parts: Sequence[str], glob: Sequence[str]) -> bool:
    if not glob or not parts:
        return not (glob or parts)
    if glob[0] == "**":
        return _matches(parts, glob[1:] or ["*"]) or _matches(parts[1:], glob)
    return fnmatch(parts[0], glob[0]) and _matches(parts[1:], glob[1:])
