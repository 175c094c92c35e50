"""`grammar-ls serve`."""

import click


@click.command()
@click.option("--stdio", is_flag=True, expose_value=False, help="Use stdio, the only transport.")
# Editors' LSP clients add this by themselves.
@click.option("--clientProcessId", "client", hidden=True, expose_value=False)
def serve() -> None:
    """Run the language server on standard input and output."""
    from grammar_ls.server.app import serve as run

    run()
