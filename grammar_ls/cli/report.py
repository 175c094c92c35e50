"""`grammar-ls report`."""

import os
import sys
from pathlib import Path
from typing import Annotated

import typer

from grammar_ls.cli.common import (
    STDIN,
    CannotRun,
    GrammarFile,
    KOption,
    SetOption,
    StartOption,
    flag_settings,
    load_grammar,
)
from grammar_ls.cli.progress import Progress
from grammar_ls.text.files import write_file


def report(
    path: GrammarFile,
    output: Annotated[
        str,
        typer.Option(
            "-o", "--output", metavar="OUT.html", help="The page to write, or - for stdout."
        ),
    ],
    inputs: Annotated[
        list[str] | None,
        typer.Option("--input", metavar="TEXT", help="Add the parse of an input. Repeatable."),
    ] = None,
    k: KOption = None,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Write one HTML page with the conflicts, railroad diagrams, sets and table."""
    from grammar_ls.export.report import report as as_page

    loaded = load_grammar(path, flag_settings(k, start, settings))
    if path != STDIN and os.path.exists(output) and os.path.samefile(path, output):
        raise CannotRun(f"{output}: the report would replace the grammar")
    with Progress(1) as progress:
        progress.begin(loaded.name)
        page = as_page(loaded.snapshot, Path(loaded.name).name, inputs or (), progress.tick)
    if output == "-":
        sys.stdout.write(page)
    else:
        write_file(Path(output), page.encode(errors="replace"))
