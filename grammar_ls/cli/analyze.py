"""`grammar-ls analyze`."""

from collections.abc import Sequence

import click

from grammar_ls.cli.common import load_grammar
from grammar_ls.cli.options import format_option, grammar_file, setting_options
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.config.settings import MAX_K, Layer
from grammar_ls.reports.analyze.formats import render_analysis
from grammar_ls.reports.analyze.overview import SECTIONS, Request


@click.command()
@grammar_file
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
@setting_options()
def analyze(
    path: str,
    max_k: int | None,
    output: str,
    steps: bool,
    show: Sequence[str],
    rules: Sequence[str],
    full: bool,
    flags: Layer,
) -> None:
    """Print the verdict, the sets and the parse table."""
    name, _, snapshot = load_grammar(path, flags)
    request = Request(None, max_k, show, steps, rules, full)
    with Progress(1) as progress:
        progress.begin(name)
        text = render_analysis(snapshot, request, output, progress.tick)
    print(text, end="")
