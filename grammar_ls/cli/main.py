"""The `grammar-ls` command."""

import gc
import io
import os
import sys
from importlib import import_module

import click

from grammar_ls import __version__
from grammar_ls.cli.serve import serve

_COMMANDS = "check analyze why parse sentences generate fix format report diagram serve"


class _Commands(click.Group):
    """Each command is in a module of its name, which is imported only when it is asked for."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return _COMMANDS.split()

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        command: click.Command = getattr(import_module(f"grammar_ls.cli.{cmd_name}"), cmd_name)
        return command


@click.group(
    cls=_Commands,
    invoke_without_command=True,
    context_settings={"help_option_names": ["-h", "--help"]},
)
@click.option("--stdio", is_flag=True, help="Run the language server.")
@click.option("--clientProcessId", "client", hidden=True, expose_value=False)
@click.version_option(__version__, message="grammar-ls %(version)s")
@click.pass_context
def app(context: click.Context, stdio: bool) -> None:
    """Check, explain and refactor BNF and EBNF grammars. A FILE named - is stdin.

    Exit status: 0 fine; 1 warnings or errors, or input rejected; 2 could not run.
    """
    if stdio:
        context.invoke(serve)
    elif context.invoked_subcommand is None:
        print(context.get_help(), file=sys.stderr)
        sys.exit(2)


def main() -> None:
    # A grammar is many small objects without cycles, which the collector would scan in vain.
    # So are the modules, which are therefore imported after this.
    gc.set_threshold(200_000, 50, 100)
    from grammar_ls.cli.common import CannotRun, complain
    from grammar_ls.ide.display import printable
    from grammar_ls.refusal import Refusal
    from grammar_ls.text.files import FileError

    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    try:
        try:
            app(prog_name="grammar-ls", windows_expand_args=False)  # See paths.py.
        finally:
            gc.freeze()  # Spares the last collection, as the process ends.
            sys.stdout.flush()
    except (CannotRun, FileError, Refusal) as error:
        complain(printable(str(error)) if isinstance(error, Refusal) else str(error))
        sys.exit(2)
    except BrokenPipeError:  # As after `| head`.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
