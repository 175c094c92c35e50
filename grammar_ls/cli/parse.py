"""`grammar-ls parse`."""

import sys

import click

from grammar_ls.cli.common import STDIN, CannotRun, load_grammar, read
from grammar_ls.cli.options import TokenCommand, format_option, grammar_file, setting_options
from grammar_ls.cli.paths import input_path
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.display import printable
from grammar_ls.reports.json_text import as_json
from grammar_ls.reports.parse.formats import trace_as_data, trace_as_text, verdict_as_text
from grammar_ls.reports.parse.trace import MAX_DETAILED, trace

_MAX_PRINTED = 50_000  # Steps. Nobody reads more.


@click.command(cls=TokenCommand)
@grammar_file
@click.argument("text", metavar="[INPUT]", required=False)
@format_option("text", "json")
@click.option("--input-file", metavar="PATH", callback=input_path, help="A file, or - for stdin.")
@click.option("--quiet", is_flag=True, help="Only the verdict: no steps and no tree.")
@setting_options()
def parse(
    path: str, text: str | None, output: str, input_file: str | None, quiet: bool, flags: Layer
) -> None:
    """Parse an input, and show the steps and the tree.

    The tokens of INPUT need no spaces between them.
    """
    if (text is None) == (input_file is None):
        raise CannotRun('give either an INPUT ("" for the empty one) or --input-file')
    if path == input_file == STDIN:
        raise CannotRun("the grammar and the input cannot both come from stdin")
    snapshot = load_grammar(path, flags).snapshot
    source = (text or "") if input_file is None else read(input_file, is_grammar=False).text
    most = MAX_DETAILED if output == "json" else _MAX_PRINTED
    compares = output == "json" or not quiet
    result = trace(snapshot, source, max_steps=0 if quiet else most, compares_trees=compares)
    if output == "json":
        print(as_json(trace_as_data(result)), end="")
    elif quiet:
        print(
            "".join(printable(caveat) + "\n" for caveat in result.caveats), end="", file=sys.stderr
        )
        print(verdict_as_text(result), end="")
    else:
        print(trace_as_text(result), end="")
    sys.exit({True: 0, False: 1, None: 2}[result.accepted])
