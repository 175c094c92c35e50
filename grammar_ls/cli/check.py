"""`grammar-ls check`."""

import os
import sys
from collections.abc import Sequence

import click

from grammar_ls.cli.common import CannotRun, complain, grammar_paths, load
from grammar_ls.cli.options import format_option, setting_options
from grammar_ls.cli.paths import input_paths
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.ide.display import counted
from grammar_ls.ide.fast_findings import diagnostics_of
from grammar_ls.reports.check import formats
from grammar_ls.text.files import FileError

_COVERAGE = "List the alternatives that no accepted example uses."


@click.command()
@click.argument("paths", metavar="PATH...", nargs=-1, required=True, callback=input_paths)
@format_option("text", "json", "sarif", "github")
@click.option("--coverage", "covers", is_flag=True, help=_COVERAGE)
@setting_options()
def check(paths: Sequence[str], output: str, covers: bool, flags: Layer) -> None:
    """Report syntax errors, left recursion and conflicts.

    Each PATH is a file, a folder, or - for stdin.
    """
    failures: dict[str, str] = {}
    files = list(dict.fromkeys(grammar_paths(paths, flags, failures)))
    checked: list[formats.Checked] = []
    used = total = 0
    with Progress(len(files)) as progress:
        for path in files:
            progress.begin(path)
            try:
                loaded = load(path, flags, any_format=True)
            except (FileError, CannotRun) as error:
                failures[path] = str(error)
                continue
            diagnostics = full_diagnostics(loaded.snapshot, progress.tick)
            if covers:
                from grammar_ls.reports.check.coverage import coverage

                covered = coverage(loaded.snapshot, progress.tick)
                diagnostics = [*diagnostics, *diagnostics_of(loaded.snapshot, covered.findings)]
                used, total = used + covered.used, total + covered.total
            checked.append(formats.Checked.of(loaded.name, loaded.snapshot, diagnostics))

    if output == "json":
        print(formats.as_json(checked), end="")
    elif output == "sarif":
        from grammar_ls.reports.check.sarif import as_sarif

        print(as_sarif(checked, failures), end="")
    elif output == "github":
        print(formats.as_github(checked), end="")
    elif checked:
        colour = sys.stdout.isatty() and not os.environ.get("NO_COLOR")
        print(formats.as_text(checked, colour=colour), end="")
        if covers:
            share = f"{used:,} of {counted(total, 'alternative')}"
            print(f"The accepted examples use {share}, counting those of groups and options.")
    for failure in dict.fromkeys(failures.values()):
        complain(failure)
    found = any(
        entry.severity in ("error", "warning") for file in checked for entry in file.entries
    )
    sys.exit(2 if failures else int(found))
