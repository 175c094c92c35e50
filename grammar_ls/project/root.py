"""The project's root folder, its `grammar-ls.toml`, and which files belong to it."""

import os
from pathlib import Path

from grammar_ls.text.files import FileError, read_file

PROJECT_FILE = "grammar-ls.toml"


def read_project_file(folder: Path) -> tuple[Path, str] | None:
    """The path and the text of the nearest one, if there is any. Raises `FileError`."""
    if (root := _nearest_with(PROJECT_FILE, Path(os.path.abspath(folder)))) is None:
        return None
    path = root / PROJECT_FILE
    if not os.path.isfile(path):
        raise FileError(f"{path}: it is not a regular file")
    return path, read_file(path).text


def project_root(folder: Path) -> Path:
    """The folder of the nearest project file, or else of the repository, or else this one."""
    return marked_root(folder) or folder


def marked_root(folder: Path) -> Path | None:
    return _nearest_with(PROJECT_FILE, folder) or _nearest_with(".git", folder)


def _nearest_with(name: str, folder: Path) -> Path | None:
    return next((each for each in (folder, *folder.parents) if os.path.exists(each / name)), None)


def outside_of(root: Path) -> str:
    """The end of a sentence about a file."""
    return (
        f"is outside the project, so it is not read. The project is the folder `{root.name}`; "
        f"a `{PROJECT_FILE}` further up would widen it."
    )


def is_inside(path: Path, folder: Path) -> bool:
    """Once all links are followed."""
    return Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder))


def why_not_read(path: Path, root: Path) -> str | None:
    """For a file that the user did not name: the end of a sentence, if it is unsafe to read."""
    if not is_inside(path, root):
        return f"is a link whose target {outside_of(root)}"
    if os.path.exists(path) and not os.path.isfile(path):
        return "is not a regular file."  # To open a pipe would wait for ever.
    return None
