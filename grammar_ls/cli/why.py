"""`grammar-ls why`."""

from typing import Annotated

import typer

from grammar_ls.cli.common import (
    CannotRun,
    GrammarFile,
    SetOption,
    StartOption,
    flag_settings,
    load_grammar,
)
from grammar_ls.cli.dashes import TokenCommand
from grammar_ls.export.reasons import answers_as_text
from grammar_ls.export.sheets import printable
from grammar_ls.ide import why as reasons
from grammar_ls.ide.refusal import Refusal

Command = TokenCommand


def why(
    path: GrammarFile,
    rule: Annotated[str, typer.Argument(metavar="RULE", help="The name of a rule.")],
    token: Annotated[
        str, typer.Argument(metavar="TOKEN", help="A terminal, $ for the end of input, or ε.")
    ],
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Show the chain of rules that puts a token in FIRST or FOLLOW of a rule."""
    name, _, snapshot = load_grammar(path, flag_settings(None, start, settings))
    try:
        answers = reasons.why(snapshot, rule, token)
    except Refusal as refusal:
        raise CannotRun(printable(str(refusal))) from None
    print(answers_as_text(answers, snapshot.lines, name), end="")
