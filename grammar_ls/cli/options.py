"""The arguments and options that several commands take."""

from collections.abc import Callable, Sequence
from functools import reduce, wraps
from typing import cast

import click

from grammar_ls.cli.common import flag_settings
from grammar_ls.cli.paths import input_path

Command = Callable[..., None]

_K = click.option("-k", metavar="N", type=int, help="Tokens of lookahead.")
_START = click.option("--start", metavar="NAME", multiple=True, help="A start symbol. Repeatable.")
_ANY = "Any setting, such as ebnf=false. Repeatable."
_SET = click.option("--set", "pairs", metavar="KEY=VALUE", multiple=True, help=_ANY)
grammar_file = click.argument("path", metavar="FILE", callback=input_path)


def setting_options(*, k: bool = True, start: bool = True) -> Callable[[Command], Command]:
    """`-k`, `--start` and `--set`. The command gets their settings as `flags`."""

    def decorate(command: Command) -> Command:
        @wraps(command)
        def run(
            pairs: Sequence[str], k: int | None = None, start: Sequence[str] = (), **rest: object
        ) -> None:
            command(flags=flag_settings(k, start, pairs), **rest)

        options = [_SET, *[_START] * start, *[_K] * k]
        return reduce(lambda inner, option: option(inner), options, cast(Command, run))

    return decorate


def format_option(*formats: str) -> Callable[[Command], Command]:
    """The first format is the default."""
    choice = click.Choice(formats)
    return click.option("--format", "output", type=choice, default=formats[0], help="How to print.")


class TokenCommand(click.Command):
    """Only what is spelled like one of the command's options is taken for one."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        takes_value = {
            name: not getattr(parameter, "is_flag", False)
            for parameter in self.get_params(ctx)
            for name in parameter.opts
            if name.startswith("-")
        }
        options: list[str] = []
        operands: list[str] = []
        for index, word in (words := enumerate(args)):
            if word == "--" and index + 1 < len(args):
                operands += (rest for _, rest in words)
            elif word in takes_value:
                value = next(words, None) if takes_value[word] else None
                if takes_value[word] and value is None:
                    return super().parse_args(ctx, [word])  # It says that the value is missing.
                options += [word, value[1]] if value else [word]
            elif word.partition("=")[0] in takes_value or (word[:2] == "-k" and word[2:].isdigit()):
                options.append(word)
            else:
                operands.append(word)
        return super().parse_args(ctx, [*options, "--", *operands])
