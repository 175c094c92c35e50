"""Finding and reading `grammar-ls.toml`, and finding grammar files."""

import os
from collections.abc import Iterator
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


def grammar_files(folder: Path) -> Iterator[Path]:
    """The grammar files below a folder, in order. Hidden folders and `node_modules` are skipped."""
    for parent, folders, files in os.walk(folder):
        folders[:] = sorted(name for name in folders if name[0] != "." and name != "node_modules")
        yield from (Path(parent, n) for n in sorted(files) if n.lower().endswith(GRAMMAR_SUFFIXES))
