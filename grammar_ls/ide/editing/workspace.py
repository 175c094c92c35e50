"""Finding rules by name in many files, open or not."""

import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from grammar_ls.ide.config.grammar_text import grammar_text
from grammar_ls.ide.config.project import project_settings
from grammar_ls.ide.config.settings import Config, Layer
from grammar_ls.ide.editing.suggestions import best_matches
from grammar_ls.project.files import saved_lines, stamp_of
from grammar_ls.project.folders import Skip, grammar_files
from grammar_ls.syntax.formats import FORMATS
from grammar_ls.syntax.scan.tokens import CLOSE_ANGLES, OPEN_ANGLES, name_of
from grammar_ls.syntax.tree import TooLarge, Tree, parse
from grammar_ls.text.edits import Span
from grammar_ls.text.files import FileError
from grammar_ls.text.lines import Lines

MAX_SYMBOLS = 500


class Heads(NamedTuple):
    """Where a file first defines each of its rules."""

    lines: Lines
    spans: Mapping[str, Span]

    @classmethod
    def of(cls, lines: Lines, tree: Tree) -> "Heads":
        spans: dict[str, Span] = {}
        for block, rule in tree.own_definitions():
            spans.setdefault(name_of(rule.head.text), tree.span(block, rule.head))
        return cls(lines, spans)


class SavedFiles:
    """The heads of files on disk. A file is read again only when it or its settings change."""

    def __init__(self) -> None:
        self._known: dict[Path, tuple[object, Heads | None]] = {}
        # Each letter of a query is a new search, which should not parse the same file again.
        self._reading = threading.Lock()

    def heads(self, path: Path, editor: Layer) -> Heads | None:
        """None if the file cannot be read."""
        if (saved := stamp_of(path)) is None:
            return None
        config = Config(editor, project_settings(path.parent)[0], path=path)
        stamp = saved, config
        with self._reading:
            if path not in self._known or self._known[path][0] != stamp:
                self._known[path] = stamp, _read(path, config)
            return self._known[path][1]


def searched_files(folder: Path, skip: Skip) -> Iterator[Path]:
    """Unlike `check`, a search takes in every format that has a suffix of its own."""
    known = [f"*{suffix}" for format in FORMATS.values() for suffix in format.suffixes]
    return grammar_files(folder, [*known, *project_settings(folder)[0].get("include", ())], skip)


def _read(path: Path, config: Config) -> Heads | None:
    with suppress(FileError, TooLarge):
        lines = saved_lines(path)
        source = grammar_text(lines.text, config)
        return Heads.of(lines, parse(source.text, source.settings.notation))
    return None


def search(query: str, files: Iterable[tuple[str, Heads]]) -> list[tuple[str, str, Heads]]:
    """The best matches, each as its name, its file's label and that file's heads."""
    places: dict[str, list[tuple[str, Heads]]] = defaultdict(list)
    for file in files:
        for name in file[1].spans:
            places[name].append(file)
    names = best_matches(query.strip(f" {OPEN_ANGLES}{CLOSE_ANGLES}"), places, MAX_SYMBOLS)
    return [(name, *file) for name in names for file in places[name]][:MAX_SYMBOLS]
