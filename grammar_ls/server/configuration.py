"""The settings from the editor and from project files. Each thing wrong with them is said once."""

from collections.abc import Callable, Iterable, Mapping
from pathlib import Path

from pygls.uris import to_fs_path

from grammar_ls.ide.config.project import project_settings
from grammar_ls.ide.config.settings import Config, Layer, read_setting, read_table
from grammar_ls.project.files import Files
from grammar_ls.syntax.formats import FORMATS

SECTION = "grammar-ls"

# Settings in the same section that are for the editor's own plugin.
_CLIENT_KEYS = ("server", "trace", "path", "disabledFormats")

# The family of each language that editors and their other plugins name.
_FAMILIES = {
    name: family
    for family, format in FORMATS.items()
    if format.language
    for name in (*format.language.ids, *format.language.filetypes)
}
_SUFFIXES = {suffix for format in FORMATS.values() for suffix in format.suffixes}


def path_of(uri: str) -> Path | None:
    path = to_fs_path(uri) if uri.startswith("file:") else None
    return Path(path) if path else None


class Configuration:
    def __init__(self, files: Files, complain: Callable[[str], None]) -> None:
        self._files, self._complain = files, complain
        self._said: set[str] = set()
        self.editor: Layer = {}

    def set_editor(self, section: object) -> None:
        if not isinstance(section, Mapping):
            section = {}
        ours = {key: value for key, value in section.items() if key not in _CLIENT_KEYS}
        self.editor, errors = read_table(ours)
        self._report(f"{SECTION} settings: {error}" for error in errors)

    def of(self, uri: str, language: str) -> Config:
        path = path_of(uri)
        project, errors = project_settings(path.parent) if path else ({}, [])
        self._report(errors)
        editor = self.editor
        if language in _FAMILIES and not (path and path.suffix.lower() in _SUFFIXES):
            editor = {**editor, **read_setting("notation.family", _FAMILIES[language])}
        return Config(editor, project, path=path, files=self._files)

    def _report(self, errors: Iterable[str]) -> None:
        for error in errors:
            if error not in self._said:
                self._said.add(error)
                self._complain(error)
