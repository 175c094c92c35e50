"""What a format needs code for, because no value of its `Format` can say it."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from grammar_ls.syntax.parse.blocks import Block, ParserHooks

if TYPE_CHECKING:
    from grammar_ls.syntax.readers.reader import Reader


class Reference(NamedTuple):
    """A symbol that code names, as in `$items`."""

    name: str
    start: int  # Of the name, in its block.
    is_bare: bool = False  # A name with a dot or a dash would need brackets here.
    is_token: bool = False  # It cannot mean a parser rule.


@dataclass(frozen=True)
class Hooks(ParserHooks):
    # Its own scanner and parser, in place of those that serve all kinds of BNF.
    reader: "Callable[[], Reader] | None" = None
    references_in_code: Callable[[Block], Iterable[Reference]] | None = None
    # The names that a block keeps a rule from being given, each with what it is there.
    taken_names: Callable[[Block, str], Mapping[str, str]] = lambda *_: {}
