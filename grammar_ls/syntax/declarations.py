"""What a format states outside its rules. Offsets count from the start of the block."""

from dataclasses import dataclass
from typing import Literal

from grammar_ls.syntax import nodes
from grammar_ls.syntax.nodes import Alternative, Name, Node


@dataclass(slots=True, unsafe_hash=True)
class Import(Node):
    paths: tuple[str, ...]  # Where the file may be, from the folder of the one that imports it.
    library: str = ""  # The text to take instead, where the tool brings the file itself.
    # Each rule that is asked for, with the name that it gets here. With none, all are taken.
    names: tuple[tuple[str, Name], ...] = ()
    prefix: str = ""  # For the names of the rules that those use.
    tokens_only: bool = False
    # Where a grammar may be from which the tool generates those tokens under another name.
    generated_from: tuple[str, ...] = ()


@dataclass(slots=True, unsafe_hash=True)
class DeclaredNames(Node):
    """Tokens that have no rule, because code makes them."""

    names: tuple[Name, ...]


@dataclass(slots=True, unsafe_hash=True)
class Mentions(Node):
    """The symbols that a declaration is about, as in `%type <node> expr`."""

    names: tuple[Name, ...]


@dataclass(slots=True, unsafe_hash=True)
class Skip(Node):
    """Text that may lie between tokens."""

    alternatives: tuple[Alternative, ...]


@dataclass(slots=True, unsafe_hash=True)
class Comment(Node):
    """A comment of the language that the grammar describes."""

    opener: Alternative
    closer: Alternative
    nests: bool


@dataclass(slots=True, unsafe_hash=True)
class IgnoreCase(Node):
    pass


@dataclass(slots=True, unsafe_hash=True)
class DeclaredToken(Node):
    """`%token LE "<="`, or an entry of Grammar-Kit's `tokens = [ … ]`."""

    name: str
    regex: str | None = None  # What it matches, if that is said. Empty for the end of the input.
    alias: str | None = None  # A string that rules may write in place of the name.


@dataclass(slots=True, unsafe_hash=True)
class Precedence(Node):
    """One level, such as `%left '+' '-'`. A later one binds tighter."""

    associativity: Literal["left", "right", "none"] | None  # `%precedence` gives none.
    terminals: tuple[Name | nodes.Literal, ...]


@dataclass(slots=True, unsafe_hash=True)
class DefaultPrecedence(Node):
    """`%default-prec`, or `%no-default-prec`."""

    applies: bool


@dataclass(slots=True, unsafe_hash=True)
class Expect(Node):
    """`%expect` counts shift/reduce conflicts, and `%expect-rr` the others."""

    conflicts: int
    is_shift_reduce: bool


@dataclass(slots=True, unsafe_hash=True)
class Option(Node):
    """`%define lr.type ielr`."""

    name: str
    value: str


Declaration = (
    Import
    | DeclaredNames
    | Mentions
    | Skip
    | Comment
    | IgnoreCase
    | DeclaredToken
    | Precedence
    | DefaultPrecedence
    | Expect
    | Option
)
