"""`grammar-ls diagram`."""

from collections.abc import Sequence
from pathlib import Path

import click

from grammar_ls.cli.common import CannotRun, is_grammar_itself, load_grammar
from grammar_ls.cli.options import grammar_file, setting_options
from grammar_ls.cli.paths import output_path
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.model import rule_named
from grammar_ls.text.files import make_folder, write_regular_file

_OUT = "The folder to write into. It is made if need be."
_RULE = "Only this rule. Repeatable."


@click.command()
@grammar_file
@click.option("-o", "--output", metavar="DIR", required=True, callback=output_path, help=_OUT)
@click.option("--rule", "rules", metavar="NAME", multiple=True, help=_RULE)
@setting_options(k=False, start=False)
def diagram(path: str, output: str, rules: Sequence[str], flags: Layer) -> None:
    """Write a railroad diagram of each rule as SVG, and list the files."""
    from grammar_ls.reports.panel.context import PanelContext
    from grammar_ls.reports.panel.svg import svg_files

    if output in ("", "-"):
        raise CannotRun("-o takes a folder, since each rule gets a file")
    snapshot, folder = load_grammar(path, flags).snapshot, Path(output)
    chosen = [rule_named(snapshot, name) for name in rules]
    make_folder(output)
    for file in svg_files(PanelContext(snapshot), chosen):
        target = folder / file.name
        if is_grammar_itself(path, target):
            raise CannotRun(f"{target}: the diagram would replace the grammar")
        write_regular_file(target, file.text.encode())  # The user did not name this file.
        print(target)
