"""`grammar-ls analyze`."""

from enum import StrEnum
from typing import Annotated

import typer

from grammar_ls.cli.common import (
    CannotRun,
    GrammarFile,
    KOption,
    SetOption,
    StartOption,
    flag_settings,
    load_grammar,
)
from grammar_ls.cli.progress import Progress
from grammar_ls.export.analysis import render_analysis
from grammar_ls.export.sheets import printable
from grammar_ls.ide.overview import SECTIONS, Request
from grammar_ls.ide.refusal import Refusal
from grammar_ls.ide.settings import MAX_K


class Format(StrEnum):
    text = "text"
    json = "json"
    markdown = "markdown"
    csv = "csv"


def analyze(
    path: GrammarFile,
    k: KOption = None,
    max_k: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, max=MAX_K, help="Look for the least k, up to N."),
    ] = None,
    output: Annotated[Format, typer.Option("--format", help="How to print.")] = Format.text,
    steps: Annotated[
        bool, typer.Option("--steps", help="Add the rounds that compute FIRST and FOLLOW.")
    ] = False,
    show: Annotated[
        list[str] | None,
        typer.Option(metavar="SECTION,...", help=f"Any of {', '.join(SECTIONS)}; or all."),
    ] = None,
    rules: Annotated[
        list[str] | None,
        typer.Option("--rule", metavar="NAME", help="Show only this rule. Repeatable."),
    ] = None,
    full: Annotated[bool, typer.Option("--full", help="Do not cut long sets short.")] = False,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Print the verdict, FIRST, FOLLOW and PREDICT, and the parse table."""
    name, _, snapshot = load_grammar(path, flag_settings(k, start, settings))
    request = Request(None, max_k, show or (), steps, rules or (), full)
    try:
        with Progress(1) as progress:
            progress.begin(name)
            text = render_analysis(snapshot, request, output, progress.tick)
    except Refusal as refusal:
        raise CannotRun(printable(str(refusal))) from None
    print(text, end="")
