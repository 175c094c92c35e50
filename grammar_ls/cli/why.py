"""`grammar-ls why`."""

from collections.abc import Sequence

import click

from grammar_ls.cli.common import CannotRun, flag_settings, load_grammar
from grammar_ls.cli.dashes import TokenCommand
from grammar_ls.cli.options import grammar_file, set_option, start_option
from grammar_ls.export.reasons import answers_as_text
from grammar_ls.ide.display import printable
from grammar_ls.ide.refusal import Refusal
from grammar_ls.ide.tables import why as reasons


@click.command(cls=TokenCommand)
@grammar_file
@click.argument("rule")
@click.argument("token")
@start_option
@set_option
def why(path: str, rule: str, token: str, start: Sequence[str], settings: Sequence[str]) -> None:
    """Show why a token is in FIRST or FOLLOW of a rule.

    TOKEN is a terminal, $ for the end of input, or ε.
    """
    name, _, snapshot = load_grammar(path, flag_settings(None, start, settings))
    try:
        answers = reasons.why(snapshot, rule, token)
    except Refusal as refusal:
        raise CannotRun(printable(str(refusal))) from None
    print(answers_as_text(answers, snapshot.lines, name), end="")
