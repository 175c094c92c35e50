"""`grammar-ls analyze`."""

from collections.abc import Sequence

import click

from grammar_ls.cli.common import CannotRun, flag_settings, load_grammar
from grammar_ls.cli.options import format_option, grammar_file, k_option, set_option, start_option
from grammar_ls.cli.progress import Progress
from grammar_ls.export.analysis import render_analysis
from grammar_ls.ide.config.settings import MAX_K
from grammar_ls.ide.display import printable
from grammar_ls.ide.refusal import Refusal
from grammar_ls.ide.tables.overview import SECTIONS, Request


@click.command()
@grammar_file
@k_option
@click.option(
    "--max-k", metavar="N", type=click.IntRange(1, MAX_K), help="Look for the least k, up to N."
)
@format_option("text", "json", "markdown", "csv")
@click.option("--steps", is_flag=True, help="Add the rounds that compute FIRST and FOLLOW.")
@click.option(
    "--show", metavar="SECTION,...", multiple=True, help=f"Any of {', '.join(SECTIONS)}; or all."
)
@click.option(
    "--rule", "rules", metavar="NAME", multiple=True, help="Show only this rule. Repeatable."
)
@click.option("--full", is_flag=True, help="Do not cut long sets short.")
@start_option
@set_option
def analyze(
    path: str,
    k: int | None,
    max_k: int | None,
    output: str,
    steps: bool,
    show: Sequence[str],
    rules: Sequence[str],
    full: bool,
    start: Sequence[str],
    settings: Sequence[str],
) -> None:
    """Print the verdict, the sets and the parse table."""
    name, _, snapshot = load_grammar(path, flag_settings(k, start, settings))
    request = Request(None, max_k, show, steps, rules, full)
    try:
        with Progress(1) as progress:
            progress.begin(name)
            text = render_analysis(snapshot, request, output, progress.tick)
    except Refusal as refusal:
        raise CannotRun(printable(str(refusal))) from None
    print(text, end="")
