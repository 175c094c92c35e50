"""Finding and reading `grammar-ls.toml`, and finding grammar files."""

import os
from collections.abc import Iterator, Sequence
from fnmatch import fnmatch
from pathlib import Path

from grammar_ls.ide.config.settings import Layer, read_table
from grammar_ls.text.files import FileError, read_file

PROJECT_FILE = "grammar-ls.toml"
GRAMMAR_SUFFIXES = (".bnf", ".ebnf", ".abnf", ".peg")


def project_settings(folder: Path) -> tuple[Layer, list[str]]:
    """The settings of the nearest project file, and a message for each thing wrong with it."""
    folder = Path(os.path.abspath(folder))
    candidates = (parent / PROJECT_FILE for parent in (folder, *folder.parents))
    path = next(filter(os.path.isfile, candidates), None)
    if path is None:
        return {}, []
    import tomllib

    try:
        table = tomllib.loads(read_file(path).text)
    except FileError as error:
        return {}, [str(error)]
    except tomllib.TOMLDecodeError as error:
        return {}, [f"{path}: not valid TOML: {error}"]
    layer, errors = read_table(table)
    return layer, [f"{path}: {error}" for error in errors]


def project_root(folder: Path) -> Path:
    """The folder of the nearest project file, or else of the repository, or else this one."""
    folders = (folder, *folder.parents)
    marked = (f for mark in (PROJECT_FILE, ".git") for f in folders if os.path.exists(f / mark))
    return next(marked, folder)


def outside_of(root: Path) -> str:
    """The end of a sentence about a file."""
    return (
        f"is outside the project, so it is not read. The project is the folder `{root.name}`; "
        f"a `{PROJECT_FILE}` further up would widen it."
    )


def grammar_files(folder: Path, include: Sequence[str] = ()) -> Iterator[Path]:
    """The grammar files below a folder, in order. Hidden folders and `node_modules` are skipped."""
    root = project_root(Path(os.path.abspath(folder)))
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and name != "node_modules")
        for path in (Path(parent, name) for name in sorted(files)):
            if path.name.lower().endswith(GRAMMAR_SUFFIXES) or _is_included(path, root, include):
                yield path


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
