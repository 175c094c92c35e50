"""The arguments and options that several commands take."""

from collections.abc import Callable
from typing import TypeVar

import click

from grammar_ls.cli.paths import input_path

F = TypeVar("F", bound=Callable[..., None])


def grammar_file(command: F) -> F:
    return click.argument("path", metavar="FILE", callback=input_path)(command)


def k_option(command: F) -> F:
    return click.option("-k", metavar="N", type=int, help="Tokens of lookahead.")(command)


def start_option(command: F) -> F:
    advice = "A start symbol. Repeatable."
    return click.option("--start", metavar="NAME", multiple=True, help=advice)(command)


def set_option(command: F) -> F:
    advice = "Any setting, such as ebnf=false. Repeatable."
    return click.option("--set", "settings", metavar="KEY=VALUE", multiple=True, help=advice)(
        command
    )


def format_option(*formats: str) -> Callable[[F], F]:
    """The first format is the default."""
    choice = click.Choice(formats)
    return click.option("--format", "output", type=choice, default=formats[0], help="How to print.")
