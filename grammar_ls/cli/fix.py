"""`grammar-ls fix`."""

import os
import re
import sys
from pathlib import Path

import click

from grammar_ls.cli.common import STDIN, CannotRun, load_grammar
from grammar_ls.cli.options import grammar_file, setting_options
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.assists.conflict_rewrites import conflict_count
from grammar_ls.ide.assists.make_ll1.report import is_fault, report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.text.files import TextFile, write_file


@click.command()
@grammar_file
@click.option("--write", is_flag=True, help="Change the file.")
@click.option("--diff", is_flag=True, help="Print only the changes.")
@click.option("--prefer", is_flag=True, help="Also write prefer=first where it loses no sentence.")
@setting_options(k=False)
def fix(path: str, write: bool, diff: bool, prefer: bool, flags: Layer) -> None:
    """Rewrite a grammar toward LL(1), keeping its language.

    The report goes to stderr.
    """
    if write and diff:
        raise CannotRun("choose one of --write and --diff")
    if write and path == STDIN:
        raise CannotRun("--write needs a file, not standard input")
    loaded = load_grammar(path, flags)
    with Progress(1) as progress:
        progress.begin(f"Rewriting {loaded.name}")
        outcome = make_ll1(
            loaded.snapshot, progress.tick, encoding=loaded.file.encoding, prefers=prefer
        )
        diagnostics = full_diagnostics(outcome.after, progress.tick)

    old, new = loaded.file.text, outcome.after.text
    if diff:
        # In the file's own bytes, so that `patch` can apply it. No patch works on UTF-16.
        file = loaded.file if loaded.file.encoding[:6] not in ("utf-16", "utf-32") else TextFile("")
        before, after = (file.encode(text, loaded.name) for text in (old, new))
        sys.stdout.buffer.write(_unified_diff(before, after, os.fsencode(loaded.name)))
    elif not write:
        sys.stdout.buffer.write(loaded.file.encode(new, loaded.name))
    elif new != old:
        write_file(Path(path), loaded.file.encode(new, loaded.name))
    sys.stdout.flush()
    print(report(outcome, diagnostics), end="", file=sys.stderr)
    status = int(any(map(is_fault, diagnostics)))
    if status == 0 and conflict_count(outcome.after):
        print("No warning or error is left, so the exit status is 0.", file=sys.stderr)
    sys.exit(status)


def _unified_diff(old: bytes, new: bytes, name: bytes) -> bytes:
    from difflib import diff_bytes, unified_diff

    before, after = (re.findall(rb"[^\n]*\n|[^\n]+", data) for data in (old, new))
    return b"".join(
        line if line.endswith(b"\n") else line + b"\n\\ No newline at end of file\n"
        for line in diff_bytes(unified_diff, before, after, name, name)
    )
