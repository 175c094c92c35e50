"""`grammar-ls parse`."""

import sys
from enum import StrEnum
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
from grammar_ls.cli.dashes import TokenCommand
from grammar_ls.export.json_text import as_json
from grammar_ls.export.traces import trace_as_data, trace_as_text
from grammar_ls.ide.traces import trace
from grammar_ls.text.files import MAX_BYTES, decode, read_file

Command = TokenCommand


class Format(StrEnum):
    text = "text"
    json = "json"


def parse(
    path: GrammarFile,
    text: Annotated[
        str | None,
        typer.Argument(metavar="INPUT", help="Tokens. They need no spaces between them."),
    ] = None,
    output: Annotated[Format, typer.Option("--format", help="How to print.")] = Format.text,
    input_file: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Read the input from a file, or from - for stdin."),
    ] = None,
    k: KOption = None,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Run the grammar on an input, and show the steps, the derivation and the tree."""
    if (text is None) == (input_file is None):
        raise CannotRun('give either an INPUT ("" for the empty one) or --input-file')
    if path == input_file == STDIN:
        raise CannotRun("the grammar and the input cannot both come from stdin")
    snapshot = load_grammar(path, flag_settings(k, start, settings)).snapshot
    result = trace(snapshot, _read(input_file) if input_file is not None else text or "")
    print(
        as_json(trace_as_data(result)) if output is Format.json else trace_as_text(result), end=""
    )
    raise typer.Exit({True: 0, False: 1, None: 2}[result.accepted])


def _read(path: str) -> str:
    if path == STDIN:
        return decode(sys.stdin.buffer.read(MAX_BYTES + 1), "<stdin>").text
    return read_file(Path(path)).text
