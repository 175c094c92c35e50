"""`grammar-ls sentences`."""

import sys
from enum import StrEnum
from typing import Annotated

import typer

from grammar_ls.cli.common import GrammarFile, SetOption, StartOption, flag_settings, load_grammar
from grammar_ls.export.json_text import as_json
from grammar_ls.export.sheets import printable
from grammar_ls.ide.samples import (
    COUNT,
    LENGTH,
    MAX_COUNT,
    MAX_LENGTH,
    fresh_seed,
    samples,
)


class Format(StrEnum):
    text = "text"
    json = "json"


def sentences(
    path: GrammarFile,
    count: Annotated[
        int, typer.Option("-n", "--count", metavar="N", min=1, max=MAX_COUNT, help="How many.")
    ] = COUNT,
    random: Annotated[
        bool, typer.Option("--random", help="Random sentences, in place of the shortest.")
    ] = False,
    seed: Annotated[
        int | None,
        typer.Option(metavar="N", help="The same seed gives the same sentences. Implies --random."),
    ] = None,
    max_length: Annotated[
        int,
        typer.Option(metavar="N", min=1, max=MAX_LENGTH, help="Tokens in a random sentence."),
    ] = LENGTH,
    output: Annotated[Format, typer.Option("--format", help="How to print.")] = Format.text,
    start: StartOption = None,
    settings: SetOption = None,
) -> None:
    """Print the shortest sentences of the grammar, or random ones."""
    snapshot = load_grammar(path, flag_settings(None, start, settings)).snapshot
    if random and seed is None:
        seed = fresh_seed()
        print(f"To get these sentences again, use --seed {seed}.", file=sys.stderr)
    found = samples(snapshot, count, seed=seed, max_length=max_length)
    if output is Format.json:
        listed = [list(sentence) for sentence in found.sentences]
        print(as_json({"sentences": listed, "seed": seed, "cut": found.is_cut}), end="")
    else:
        print("".join(printable(text) + "\n" for text in found.inputs), end="")
    if found.note:
        sys.stdout.flush()
        print(printable(found.note), file=sys.stderr)
    raise typer.Exit(0 if found.sentences else 2 if found.is_cut else 1)
