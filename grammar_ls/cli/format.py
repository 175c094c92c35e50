"""`grammar-ls format`."""

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from grammar_ls.cli.common import STDIN, CannotRun, Loaded, complain, grammar_paths, load
from grammar_ls.cli.options import setting_options
from grammar_ls.cli.paths import input_paths
from grammar_ls.cli.progress import Progress
from grammar_ls.ide.checks.syntax_errors import SYNTAX_ERROR
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.fast_findings import reading_diagnostics
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.text.edits import apply_edits
from grammar_ls.text.files import FileError, write_file

_LEFT_ALONE = "note: This rule is left as it is, because another layout would change its meaning."


@click.command()
@click.argument("paths", metavar="FILE...", nargs=-1, required=True, callback=input_paths)
@click.option("--write", is_flag=True, help="Change the files.")
@click.option("--check", is_flag=True, help="List the files that would change; exit 1 if any.")
@setting_options(k=False, start=False)
def format(paths: Sequence[str], write: bool, check: bool, flags: Layer) -> None:
    """Line up rules, alternatives and comments.

    Only white space changes. Each FILE is a file, a folder, or - for stdin.
    """
    if write and check:
        raise CannotRun("choose one of --write and --check")
    if write and STDIN in paths:
        raise CannotRun("--write needs a file, not standard input")
    failures: dict[str, str] = {}
    # Even within the project, a link may lead to what is no grammar, such as `.git/config`.
    files = list(dict.fromkeys(grammar_paths(paths, flags, failures, takes_links=False)))
    # Printing waits for the progress bar to go.
    notes: list[str] = []
    output: list[bytes] = []
    status = 0
    with Progress(len(files)) as progress:
        for path in files:
            progress.begin(path)
            try:
                loaded = load(path, flags)
                if loaded.snapshot.is_markdown and path not in paths:  # `include` found it.
                    continue
                if loaded.snapshot.is_markdown:
                    raise CannotRun(f"{loaded.name}: a grammar within Markdown is not formatted")
                edits, left_alone = format_edits(loaded.snapshot.tree, None, progress.tick)
                data = loaded.file.encode(apply_edits(loaded.file.text, edits), loaded.name)
                if write and edits:
                    write_file(Path(path), data)
            except (FileError, CannotRun) as error:
                failures[path] = str(error)
                continue
            errors = _syntax_errors(loaded)
            notes += errors + [f"{loaded.where(offset)}: {_LEFT_ALONE}" for offset in left_alone]
            status |= bool(errors or (check and edits))
            if not (write or check):
                output.append(data)
            elif edits:
                line = f"{'formatted' if write else 'would format'} {loaded.name}\n"
                output.append(line.encode(errors="backslashreplace"))
    sys.stdout.buffer.writelines(output)
    for note in notes:
        print(note, file=sys.stderr)
    for failure in dict.fromkeys(failures.values()):
        complain(failure)
    sys.exit(2 if failures else status)


def _syntax_errors(loaded: Loaded) -> list[str]:
    snapshot = loaded.snapshot
    return [
        f"{loaded.where(found.span.start)}: {found.severity}: {found.message} "
        "This part is not formatted."
        for found in reading_diagnostics(snapshot)
        if found.code is SYNTAX_ERROR and found.severity in ("error", "warning")
    ]
