"""What a format states outside its rules. Offsets count from the start of the block."""

from dataclasses import dataclass

from grammar_ls.syntax.nodes import Alternative, Name, Node


@dataclass(slots=True, unsafe_hash=True)
class Import(Node):
    paths: tuple[str, ...]  # Where the file may be, from the folder of the one that imports it.
    library: str = ""  # The text to take instead, where the tool brings the file itself.
    # Each rule that is asked for, with the name that it gets here. With none, all are taken.
    names: tuple[tuple[str, Name], ...] = ()
    prefix: str = ""  # For the names of the rules that those use.
    tokens_only: bool = False


@dataclass(slots=True, unsafe_hash=True)
class DeclaredNames(Node):
    """Tokens that have no rule, because code makes them."""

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


Declaration = Import | DeclaredNames | Skip | Comment | IgnoreCase
