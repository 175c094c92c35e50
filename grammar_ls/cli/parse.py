"""`grammar-ls parse`."""

import sys
from collections.abc import Sequence

import click

from grammar_ls.cli.common import STDIN, CannotRun, flag_settings, load_grammar, read
from grammar_ls.cli.dashes import TokenCommand
from grammar_ls.cli.options import format_option, grammar_file, k_option, set_option, start_option
from grammar_ls.cli.paths import input_path
from grammar_ls.export.json_text import as_json
from grammar_ls.export.traces import trace_as_data, trace_as_text
from grammar_ls.ide.parsing.traces import trace


@click.command(cls=TokenCommand)
@grammar_file
@click.argument("text", metavar="[INPUT]", required=False)
@format_option("text", "json")
@click.option(
    "--input-file",
    metavar="PATH",
    callback=input_path,
    help="Read the input from a file, or from - for stdin.",
)
@k_option
@start_option
@set_option
def parse(
    path: str,
    text: str | None,
    output: str,
    input_file: str | None,
    k: int | None,
    start: Sequence[str],
    settings: Sequence[str],
) -> None:
    """Parse an input, and show the steps and the tree.

    The tokens of INPUT need no spaces between them.
    """
    if (text is None) == (input_file is None):
        raise CannotRun('give either an INPUT ("" for the empty one) or --input-file')
    if path == input_file == STDIN:
        raise CannotRun("the grammar and the input cannot both come from stdin")
    snapshot = load_grammar(path, flag_settings(k, start, settings)).snapshot
    result = trace(snapshot, read(input_file).text if input_file is not None else text or "")
    print(as_json(trace_as_data(result)) if output == "json" else trace_as_text(result), end="")
    sys.exit({True: 0, False: 1, None: 2}[result.accepted])
