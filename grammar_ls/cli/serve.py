"""`grammar-ls serve`."""

from typing import Annotated

import typer


def serve(
    stdio: Annotated[bool, typer.Option("--stdio", help="Use stdio, the only transport.")] = True,
    # Editors' LSP clients add this by themselves.
    client: Annotated[str, typer.Option("--clientProcessId", hidden=True)] = "",
) -> None:
    """Run the language server on standard input and output."""
    from grammar_ls.server.app import serve as run

    run()
