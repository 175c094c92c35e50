"""The `grammar-ls` command. Only the command that is asked for is imported."""

import gc
import io
import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from grammar_ls import __version__
from grammar_ls.cli.common import CannotRun, complain
from grammar_ls.cli.serve import serve
from grammar_ls.text.files import FileError

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)

# Each is a function in a module of the same name, which may also have its own `Command` class.
_COMMANDS = (
    "check",
    "analyze",
    "why",
    "fix",
    "format",
    "parse",
    "sentences",
    "generate",
    "report",
    "serve",
)


@app.callback(invoke_without_command=True)
def top(
    context: typer.Context,
    stdio: Annotated[bool, typer.Option("--stdio", help="Run the language server.")] = False,
    version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False,
) -> None:
    """Check, explain and refactor BNF and EBNF grammars.

    Exit status: 0 fine; 1 warnings or errors, or input rejected; 2 could not run.
    """
    if version:
        print(f"grammar-ls {__version__}")
        raise typer.Exit
    if stdio:
        serve()
    if context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        raise typer.Exit(2)


def main() -> None:
    # A grammar is many small objects without cycles, which the collector would scan in vain.
    gc.set_threshold(200_000, 50, 100)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    asked = [name for name in _COMMANDS if sys.argv[1:2] == [name]]
    for name in ["serve"] if sys.argv[1:2] in (["--stdio"], ["--version"]) else asked or _COMMANDS:
        module = import_module(f"grammar_ls.cli.{name}")
        app.command(name, cls=getattr(module, "Command", None))(getattr(module, name))
    try:
        try:
            app(prog_name="grammar-ls")
        finally:
            sys.stdout.flush()
    except (CannotRun, FileError) as error:
        complain(str(error))
        sys.exit(2)
    except BrokenPipeError:  # As after `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
