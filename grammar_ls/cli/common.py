"""What the commands share: loading a grammar with its settings."""

import sys
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from grammar_ls.ide.config.project import project_settings
from grammar_ls.ide.config.settings import BadSetting, Config, Layer, read_setting
from grammar_ls.ide.display import printable
from grammar_ls.ide.fast_findings import reading_diagnostics
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.files import Files
from grammar_ls.project.folders import GRAMMAR_SUFFIXES, grammar_files, is_folder
from grammar_ls.text.files import MAX_BYTES, TextFile, decode, is_same_file, read_file

STDIN = "-"
_STDIN_NAME = "<stdin>"
_FILES = Files()  # Shared, so that a file that many grammars import is parsed once.


class CannotRun(Exception):
    """The message names the cause. The exit status is 2."""


class Loaded(NamedTuple):
    name: str  # As messages show it.
    file: TextFile
    snapshot: Snapshot

    def where(self, offset: int) -> str:
        line, column = self.snapshot.lines.position(offset)
        return f"{self.name}:{line + 1}:{column + 1}"


def complain(message: str) -> None:
    print(f"grammar-ls: {message}", file=sys.stderr)


def is_grammar_itself(path: str, target: str | Path) -> bool:
    """Whether to write `target` would replace the grammar that was read from `path`."""
    return path != STDIN and is_same_file(path, target)


def flag_settings(k: int | None, start: Sequence[str], pairs: Sequence[str]) -> Layer:
    layer: dict[str, Any] = {}
    try:
        for pair in pairs:
            key, _, value = pair.partition("=")
            if not value:
                raise CannotRun(f"--set takes KEY=VALUE, not `{pair}`")
            layer |= read_setting(key, value)
        return {**layer, **read_setting("k", k), **read_setting("start", list(start))}
    except BadSetting as error:
        raise CannotRun(str(error)) from None


def grammar_paths(
    paths: Sequence[str], flags: Layer, failures: dict[str, str], *, takes_links: bool = True
) -> Iterator[str]:
    """The paths, with each folder replaced by its grammar files. `failures` is by path."""
    named = set(map(Path, paths))

    def skip(path: Path, reason: str) -> None:
        if path not in named:
            complain(printable(f"skipped {path}: it {reason}"))

    for path in paths:
        if path == STDIN or not is_folder(path):
            yield path
            continue
        include = {**project_settings(Path(path))[0], **flags}.get("include", ())
        if found := list(grammar_files(Path(path), include, skip, takes_links=takes_links)):
            yield from map(str, found)
        else:
            failures[path] = (
                f"{path}: no grammar files ({', '.join([*GRAMMAR_SUFFIXES, *include])}) in this "
                "folder. To add others, set `include`, as in `--set include=*.g4`"
            )


@cache
def _project(folder: Path) -> Layer:
    layer, errors = project_settings(folder)
    if errors:
        raise CannotRun("\n".join(errors))
    return layer


def read(path: str, *, is_grammar: bool = True) -> TextFile:
    if path == STDIN:
        return decode(sys.stdin.buffer.read(MAX_BYTES + 1), _STDIN_NAME, is_grammar=is_grammar)
    return read_file(Path(path), is_grammar=is_grammar)


def load(path: str, flags: Layer, *, any_format: bool = False) -> Loaded:
    """With `any_format`, one that is not supported is a finding, and not a failure."""
    name, folder = (_STDIN_NAME, Path.cwd()) if path == STDIN else (path, Path(path).parent)
    file = read(path)
    config = Config(
        {}, _project(folder.absolute()), flags, None if path == STDIN else Path(path), _FILES
    )
    snapshot = Snapshot.of(file.text, config)
    if snapshot.too_large:
        raise CannotRun(f"{name}: {snapshot.too_large}")
    if snapshot.unsupported:
        if not any_format:
            raise CannotRun(f"{name}: {snapshot.unsupported}")
        return Loaded(name, file, snapshot)
    _check_encoding(name, file, snapshot)
    for start in flags.get("start", ()):
        if snapshot.grammar.find(start) is None:
            raise CannotRun(f"{name}: the start symbol `{start}` has no rule")
    return Loaded(name, file, snapshot)


def _check_encoding(name: str, file: TextFile, snapshot: Snapshot) -> None:
    """Comments may be in any code page, but garbled rules would be misread."""
    tree = snapshot.tree
    spans = (tree.span(block, token) for block in tree.blocks for token in block.chunk.tokens)
    if file.garbled_at(0, len(file.text)) is None:
        return
    for start, end in spans:
        if (offset := file.garbled_at(start, end + 1)) is not None:
            line = snapshot.lines.line_of(offset) + 1
            raise CannotRun(
                f"{name}: not valid UTF-8, and line {line} is not Windows-1252 either; "
                "save the file as UTF-8"
            )


def load_grammar(path: str, flags: Layer) -> Loaded:
    """For commands that need rules to work on. What may spoil their result is said on stderr."""
    loaded = load(path, flags)
    snapshot = loaded.snapshot
    if not snapshot.grammar.rules:
        raise CannotRun(f"{loaded.name}: no rules found")
    for diagnostic in reading_diagnostics(snapshot):
        where = loaded.where(diagnostic.span.start)
        print(f"{where}: {diagnostic.severity}: {diagnostic.message}", file=sys.stderr)
    return loaded
