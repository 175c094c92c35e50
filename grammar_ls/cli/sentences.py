"""`grammar-ls sentences`."""

import sys

import click

from grammar_ls.cli.common import load_grammar
from grammar_ls.cli.options import format_option, grammar_file, setting_options
from grammar_ls.ide.config.settings import Layer
from grammar_ls.ide.display import printable
from grammar_ls.reports.json_text import as_json
from grammar_ls.reports.sentences import COUNT, LENGTH, MAX_COUNT, MAX_LENGTH, fresh_seed, samples

_COUNTS, _LENGTHS = click.IntRange(1, MAX_COUNT), click.IntRange(1, MAX_LENGTH)
_SEED = "The same seed gives the same sentences. Implies --random."
_LENGTH = "Tokens in a random sentence."


@click.command()
@grammar_file
@click.option("-n", "--count", metavar="N", type=_COUNTS, default=COUNT, help="How many.")
@click.option("--random", is_flag=True, help="Random sentences, in place of the shortest.")
@click.option("--seed", metavar="N", type=int, help=_SEED)
@click.option("--max-length", metavar="N", type=_LENGTHS, default=LENGTH, help=_LENGTH)
@format_option("text", "json")
@setting_options(k=False)
def sentences(
    path: str,
    count: int,
    random: bool,
    seed: int | None,
    max_length: int,
    output: str,
    flags: Layer,
) -> None:
    """Print the shortest sentences, or random ones."""
    snapshot = load_grammar(path, flags).snapshot
    if random and seed is None:
        seed = fresh_seed()
        print(f"To get these sentences again, use --seed {seed}.", file=sys.stderr)
    found = samples(snapshot, count, seed=seed, max_length=max_length)
    if output == "json":
        listed = [list(sentence) for sentence in found.sentences]
        data = {"sentences": listed, "texts": list(found.texts), "seed": seed, "cut": found.is_cut}
        print(as_json(data), end="")
    else:
        print("".join(printable(text) + "\n" for text in found.inputs), end="")
    if found.note:
        sys.stdout.flush()
        print(printable(found.note), file=sys.stderr)
    sys.exit(0 if found.sentences else 2 if found.is_cut else 1)
