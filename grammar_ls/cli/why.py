"""`grammar-ls why`."""

import click

from grammar_ls.cli.common import load_grammar
from grammar_ls.cli.options import TokenCommand, grammar_file, setting_options
from grammar_ls.ide.config.settings import Layer
from grammar_ls.reports import why as reasons


@click.command(cls=TokenCommand)
@grammar_file
@click.argument("rule")
@click.argument("token")
@setting_options(k=False)
def why(path: str, rule: str, token: str, flags: Layer) -> None:
    """Show why a token is in FIRST or FOLLOW of a rule.

    TOKEN is a terminal, $ for the end of input, or ε.
    """
    name, _, snapshot = load_grammar(path, flags)
    print(reasons.answers_as_text(reasons.why(snapshot, rule, token), snapshot.lines, name), end="")
