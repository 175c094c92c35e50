"""The settings in `grammar-ls.toml`."""

from pathlib import Path

from grammar_ls.ide.config.settings import Layer, read_table
from grammar_ls.project.root import read_project_file
from grammar_ls.text.files import FileError


def project_settings(folder: Path) -> tuple[Layer, list[str]]:
    """The settings of the nearest project file, and a message for each thing wrong with it."""
    try:
        found = read_project_file(folder)
    except FileError as error:
        return {}, [str(error)]
    if found is None:
        return {}, []
    import tomllib

    path, text = found
    try:
        layer, errors = read_table(tomllib.loads(text))
    except tomllib.TOMLDecodeError as error:
        return {}, [f"{path}: not valid TOML: {error}"]
    return layer, [f"{path}: {error}" for error in errors]
