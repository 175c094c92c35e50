"""`grammar-ls parse`."""

import sys

import click

from grammar_ls.cli.common import STDIN, CannotRun, load_grammar, read
from grammar_ls.cli.options import TokenCommand, format_option, grammar_file, setting_options
from grammar_ls.cli.paths import input_path
from grammar_ls.ide.config.settings import Layer
from grammar_ls.reports.json_text import as_json
from grammar_ls.reports.parse.formats import trace_as_data, trace_as_text
from grammar_ls.reports.parse.trace import trace


@click.command(cls=TokenCommand)
@grammar_file
@click.argument("text", metavar="[INPUT]", required=False)
@format_option("text", "json")
@click.option("--input-file", metavar="PATH", callback=input_path, help="A file, or - for stdin.")
@setting_options()
def parse(path: str, text: str | None, output: str, input_file: str | None, flags: Layer) -> None:
    """Parse an input, and show the steps and the tree.

    The tokens of INPUT need no spaces between them.
    """
    if (text is None) == (input_file is None):
        raise CannotRun('give either an INPUT ("" for the empty one) or --input-file')
    if path == input_file == STDIN:
        raise CannotRun("the grammar and the input cannot both come from stdin")
    snapshot = load_grammar(path, flags).snapshot
    result = trace(snapshot, read(input_file).text if input_file is not None else text or "")
    print(as_json(trace_as_data(result)) if output == "json" else trace_as_text(result), end="")
    sys.exit({True: 0, False: 1, None: 2}[result.accepted])
