"""`grammar-ls check`."""

import os
import sys
from enum import StrEnum
from typing import Annotated

import typer

from grammar_ls.cli.common import (
    CannotRun,
    KOption,
    SetOption,
    StartOption,
    complain,
    flag_settings,
    grammar_paths,
    load,
)
from grammar_ls.cli.progress import Progress
from grammar_ls.export import findings as formats
from grammar_ls.ide.explanations import full_diagnostics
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
    files = list(dict.fromkeys(grammar_paths(paths, failures)))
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
