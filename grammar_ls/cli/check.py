"""`grammar-ls check`."""

import os
import sys
from collections.abc import Iterator, Sequence
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from grammar_ls.cli.common import (
    STDIN,
    CannotRun,
    KOption,
    SetOption,
    StartOption,
    complain,
    flag_settings,
    load,
)
from grammar_ls.cli.progress import Progress
from grammar_ls.export import findings as formats
from grammar_ls.ide.explanations import full_diagnostics
from grammar_ls.ide.project import GRAMMAR_SUFFIXES, grammar_files
from grammar_ls.text.files import FileError


class Format(StrEnum):
    text = "text"
    json = "json"
    sarif = "sarif"
    github = "github"


def check(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Files, folders, or - for stdin.")
    ],
    k: KOption = None,
    output: Annotated[
        Format, typer.Option("--format", help="How to print findings.")
    ] = Format.text,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Report syntax errors, left recursion, conflicts and useless rules."""
    flags = flag_settings(k, start, settings)
    failures: list[str] = []
    files = list(dict.fromkeys(_files(paths, failures)))
    checked: list[formats.Checked] = []
    with Progress(len(files)) as progress:
        for path in files:
            progress.begin(path)
            try:
                loaded = load(path, flags)
            except (FileError, CannotRun) as error:
                failures.append(str(error))
                continue
            diagnostics = full_diagnostics(loaded.snapshot, progress.tick)
            checked.append(formats.Checked.of(loaded.name, loaded.snapshot, diagnostics))

    if output is not Format.text:
        print(
            {
                Format.json: formats.as_json,
                Format.sarif: formats.as_sarif,
                Format.github: formats.as_github,
            }[output](checked),
            end="",
        )
    elif checked:
        print(
            formats.as_text(checked, colour=sys.stdout.isatty() and not os.environ.get("NO_COLOR")),
            end="",
        )
    for failure in dict.fromkeys(failures):
        complain(failure)
    found = any(
        entry.severity in ("error", "warning") for file in checked for entry in file.entries
    )
    raise typer.Exit(2 if failures else int(found))


def _files(paths: Sequence[str], failures: list[str]) -> Iterator[str]:
    for path in paths:
        if path == STDIN or not os.path.isdir(path):
            yield path
        elif found := [str(file) for file in grammar_files(Path(path))]:
            yield from found
        else:
            failures.append(
                f"{path}: no grammar files ({', '.join(GRAMMAR_SUFFIXES)}) in this folder"
            )
