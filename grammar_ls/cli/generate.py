"""`grammar-ls generate`."""

import sys
from pathlib import Path

import click

from grammar_ls.cli.common import STDIN, CannotRun, complain, is_grammar_itself, load_grammar
from grammar_ls.cli.options import grammar_file, setting_options
from grammar_ls.cli.paths import output_path
from grammar_ls.codegen.planner import plan_descent
from grammar_ls.codegen.python import module
from grammar_ls.ide.caveats import opaque_terminals, overlapping_tokens
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.display import printable, quoted_list, shortened
from grammar_ls.refusal import Refusal
from grammar_ls.text.files import write_file


@click.command()
@grammar_file
@click.option(
    "-o", "--output", metavar="OUT.py", callback=output_path, help="Write here, not to stdout."
)
@setting_options()
def generate(path: str, output: str | None, flags: Layer) -> None:
    """Write a recursive-descent parser in Python.

    The grammar must be strong LL(k), but for direct left recursion, precedence and preferences.
    """
    name, _, snapshot = load_grammar(path, flags)
    target = None if output in (None, STDIN) else Path(output or "")
    if target and is_grammar_itself(path, target):
        raise CannotRun(f"{output} is the grammar itself: choose another file for the parser")
    try:
        plan = plan_descent(snapshot)
        code = module.source_of(plan, Path(name).name)
    except Refusal as refusal:
        complain(printable(f"{name}: {refusal}"))
        if not (snapshot.sets.ll1 or snapshot.broken_rules or snapshot.tree.notation.ordered):
            complain("`grammar-ls check` explains each conflict; `fix --prefer` settles many.")
        sys.exit(1)
    if target:
        write_file(target, code.encode())
    else:
        print(code, end="")
    for note in plan.notes:
        print(printable(note), file=sys.stderr)
    if opaque := opaque_terminals(snapshot):
        names = quoted_list(map(shortened, opaque[:5]), total=len(opaque))
        note = f"A regex or prose is one token, so a lexer of your own must find {names}."
        print(printable(note), file=sys.stderr)
    if overlapping := overlapping_tokens(snapshot):
        note = (
            f"{quoted_list(overlapping)} can match the same text. Where both can come next, "
            "the parser takes the alternative that reads furthest, or else the earlier. "
            "Write rules to tell them apart."
        )
        print(printable(note), file=sys.stderr)
