"""`grammar-ls fix`."""

import re
import sys
from pathlib import Path
from typing import Annotated

import typer

from grammar_ls.cli.common import (
    STDIN,
    CannotRun,
    GrammarFile,
    SetOption,
    StartOption,
    flag_settings,
    load_grammar,
)
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.explanations import full_diagnostics
from grammar_ls.ide.ll1_report import report
from grammar_ls.ide.make_ll1 import make_ll1
from grammar_ls.text.files import write_file


def fix(
    path: GrammarFile,
    write: Annotated[bool, typer.Option("--write", help="Change the file.")] = False,
    diff: Annotated[bool, typer.Option("--diff", help="Print only the changes.")] = False,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Rewrite a grammar toward LL(1), keeping its language. The report goes to stderr."""
    if write and diff:
        raise CannotRun("choose one of --write and --diff")
    if write and path == STDIN:
        raise CannotRun("--write needs a file, not standard input")
    loaded = load_grammar(path, flag_settings(None, start, settings))
    with Progress(1) as progress:
        progress.begin(f"Rewriting {loaded.name}")
        outcome = make_ll1(loaded.snapshot, progress.tick, encoding=loaded.file.encoding)
        diagnostics = full_diagnostics(outcome.after, progress.tick)

    old, new = loaded.file.text, outcome.after.text
    if diff:
        sys.stdout.buffer.write(_unified_diff(old, new, loaded.name).encode(errors="replace"))
    elif not write:
        sys.stdout.buffer.write(loaded.file.encode(new, loaded.name))
    elif new != old:
        write_file(Path(path), loaded.file.encode(new, loaded.name))
    sys.stdout.flush()
    print(report(outcome, diagnostics), end="", file=sys.stderr)
    raise typer.Exit(int(any(found.severity in ("error", "warning") for found in diagnostics)))


def _unified_diff(old: str, new: str, name: str) -> str:
    from difflib import unified_diff

    before, after = (re.findall(r"[^\n]*\n|[^\n]+", text) for text in (old, new))
    return "".join(
        line if line.endswith("\n") else f"{line}\n\\ No newline at end of file\n"
        for line in unified_diff(before, after, name, name)
    )
