"""`grammar-ls report`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from grammar_ls.cli.common import CannotRun, is_grammar_itself, load_grammar
from grammar_ls.cli.options import grammar_file, setting_options
from grammar_ls.cli.paths import output_path
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.config.settings import Layer
from grammar_ls.text.files import write_file

_OUT = "The page to write, or - for stdout."
_INPUT = "Add the parse of an input. Repeatable."


@click.command()
@grammar_file
@click.option("-o", "--output", metavar="OUT.html", required=True, callback=output_path, help=_OUT)
@click.option("--input", "inputs", metavar="TEXT", multiple=True, help=_INPUT)
@setting_options()
def report(path: str, output: str, inputs: Sequence[str], flags: Layer) -> None:
    """Write the conflicts, diagrams and tables as one HTML page."""
    from grammar_ls.reports.panel.report import report as as_page

    loaded = load_grammar(path, flags)
    if is_grammar_itself(path, output):
        raise CannotRun(f"{output}: the report would replace the grammar")
    with Progress(1) as progress:
        progress.begin(loaded.name)
        page = as_page(loaded.snapshot, Path(loaded.name).name, inputs, progress.tick)
    if output == "-":
        sys.stdout.write(page)
    else:
        write_file(Path(output), page.encode(errors="replace"))
