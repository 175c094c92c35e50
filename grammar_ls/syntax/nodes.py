"""The nodes of a rule.

Nodes compare by what they mean, not by where or how they are written, so rewrites can build and
compare them freely. Offsets count from the start of the rule's block, which lets an edit elsewhere
keep the node; a node that was not read from text has none (-1).

No node is ever changed. They are not declared frozen, as those take far longer to make.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from grammar_ls.ranges import CharRanges
from grammar_ls.syntax.scan.tokens import OPEN_ANGLES


@dataclass(slots=True, unsafe_hash=True)
class Node:
    start: int = field(default=-1, compare=False, kw_only=True)
    end: int = field(default=-1, compare=False, kw_only=True)


@dataclass(slots=True, unsafe_hash=True)
class Name(Node):
    """`<a>` or `a`: a rule if one has this name, else a terminal."""

    name: str  # Without brackets; spaces and primes normalised; in lower case in ABNF.
    text: str = field(compare=False)

    @property
    def bracketed(self) -> bool:
        return self.text[0] in OPEN_ANGLES


@dataclass(slots=True, unsafe_hash=True)
class Call(Name):
    """`list(item, ",")`: the name of the rule that a template gives for these arguments."""

    template: Name = field(compare=False)
    arguments: tuple["Item", ...] = field(compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Literal(Node):
    """A terminal whatever the rules are: a quoted string, punctuation or a bare keyword."""

    value: str
    text: str = field(compare=False)
    ignores_case: bool = False  # As the format says of this string, if it has letters.
    is_character: bool = False  # Bison's `'x'`, which is another token than `"x"`.

    @property
    def is_bare(self) -> bool:
        return self.text == self.value


@dataclass(slots=True, unsafe_hash=True)
class Chars(Node):
    """One character out of a set: `[a-z]`, `'a'..'z'`, `%x41-5A`, `a | ... | z`."""

    ranges: CharRanges
    text: str = field(compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Opaque(Node):
    """The base of the items that a rewrite carries along whole, as they are written."""

    text: str
    mentions: tuple[Name, ...] = field(default=(), compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Prose(Opaque):
    """A terminal that is only described: in words, by an informal regex, as `<<external a>>`."""


@dataclass(slots=True, unsafe_hash=True)
class Unreadable(Opaque):
    """An alternative with a syntax error."""


@dataclass(slots=True, unsafe_hash=True)
class Difference(Opaque):
    """An exception, `a - b - c`: what the first operand matches and no other does."""

    operands: tuple["Item", ...] = field(default=(), compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Wildcard(Opaque):
    """Any token but the operands: `.`, `~(A | B)`, `ANY`. In a token rule, any such character."""

    operands: tuple["Item", ...] = field(default=(), compare=False)


@dataclass(slots=True, unsafe_hash=True)
class InlineToken(Opaque):
    """Items in a row that spell one token, as `[a-z] [a-z0-9]*`. No reader makes it."""

    parts: tuple["Item", ...] = field(default=(), compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Annotation(Opaque):
    """Code as an item, so that a rewrite carries it along."""

    parts: tuple["Item", ...] = field(default=(), compare=False)  # What a label names.
    code: Node | None = field(default=None, compare=False)  # None if the code is within `parts`.

    @property
    def gives_precedence(self) -> bool:
        return isinstance(self.code, PrecedenceMark | AssociativityMark)


@dataclass(slots=True, unsafe_hash=True)
class Regex(Opaque):
    """One that its format hands to Python's `re`."""

    source: str = field(default="", compare=False)
    flags: str = field(default="", compare=False)


@dataclass(slots=True, unsafe_hash=True)
class Group(Node):
    alternatives: tuple["Alternative", ...]
    brackets: str = field(default="()", compare=False)  # "()", "[]" or "{}"


@dataclass(slots=True, unsafe_hash=True)
class Repeat(Node):
    """`item`, from `low` to `high` times (None is any number). An option is 0 to 1."""

    item: "Item"
    low: int
    high: int | None
    # As written: "*", "?", "...", "{2,3}", or a prefix such as ABNF's "1*". It is empty for
    # `[ a ]` and `{ a }`, whose item is a Group with those brackets.
    operator: str = field(default="", compare=False)
    prefix: bool = field(default=False, compare=False)
    is_lazy: bool = field(default=False, compare=False)  # Though no operator says so.

    @property
    def is_greedy(self) -> bool:
        return not self.is_lazy and self.operator not in ("*?", "+?", "??")


@dataclass(slots=True, unsafe_hash=True)
class Lookahead(Node):
    """A predicate, `&a` or `!a`. It consumes nothing."""

    sign: str
    item: "Item"


Item = Name | Literal | Chars | Opaque | Group | Repeat | Lookahead


@dataclass(slots=True, unsafe_hash=True)
class Alternative(Node):
    """A sequence. `ε` and `""` are no items, but the span covers them.

    A word for ε, such as `empty`, is a Name: it counts only while no rule defines it.
    """

    items: tuple[Item, ...]


@dataclass(slots=True, unsafe_hash=True)
class Predicate(Node):
    """Code that decides whether an alternative is taken. It is never run."""


@dataclass(slots=True, unsafe_hash=True)
class Description(Node):
    """A comment in place of a rule's body, such as `(* any character *)`."""

    text: str  # Without the marks of a comment.


@dataclass(slots=True, unsafe_hash=True)
class Action(Node):
    """Code that runs when the parser gets there."""

    uses_symbols: bool  # As `$1` does. Then it depends on the shape of its alternative.
    is_rule: bool = False  # In yacc, it is an empty rule unless it ends its alternative.


@dataclass(slots=True, unsafe_hash=True)
class Label(Node):
    """It names an item: `op=` or `args+=` before it, or Bison's `[left]` after it."""

    name: str
    is_list: bool = False
    follows_item: bool = False


@dataclass(slots=True, unsafe_hash=True)
class AlternativeName(Node):
    """`# Sum` in ANTLR, or `-> sum` in Lark."""


@dataclass(slots=True, unsafe_hash=True)
class PrecedenceMark(Node):
    """`%prec U`: the alternative has the precedence of that terminal."""

    terminal: Name | Literal


@dataclass(slots=True, unsafe_hash=True)
class AssociativityMark(Node):
    """ANTLR's `<assoc=right>`."""

    is_right: bool


@dataclass(slots=True, unsafe_hash=True)
class ExpectMark(Node):
    """`%expect 1` in an alternative, whose conflicts are then meant."""


class Command(NamedTuple):
    """What ANTLR's lexer does after a match, as in `-> pushMode(INSIDE)`."""

    name: str
    argument: str = ""  # Empty for the default mode and channel too.

    @property
    def hides(self) -> bool:
        return self.name == "skip" or (self.name == "channel" and bool(self.argument))


@dataclass(frozen=True, slots=True)
class TokenRule:
    """What a format says of a rule that belongs to its lexer."""

    is_fragment: bool = False
    priority: int = 0
    mode: str = ""
    ignores_case: bool | None = None  # None leaves it to the grammar.
    commands: tuple[tuple[Command, ...], ...] = ()  # For each alternative, if any has some.
    context: Item | None = None  # It must follow the token, and is no part of it.


@dataclass(slots=True, unsafe_hash=True)
class Rule(Node):
    """One definition. Its span runs from any number, label or modifier to any terminator."""

    head: Name
    alternatives: tuple[Alternative, ...]
    operator: Node = field(default=Node(), compare=False)
    terminator: str = field(default="", compare=False)
    modifiers: tuple[str, ...] = field(default=(), compare=False)  # `private`, `12.`, a label
    # Code blocks, attributes and action names: text in the rule that the nodes do not hold.
    code: tuple[Node, ...] = field(default=(), compare=False)
    mentions: tuple[Name, ...] = field(default=(), compare=False)  # Names in attributes.
    extends: bool = field(default=False, compare=False)  # It says that it adds to a rule: `=/`.
    implied: bool = field(default=False, compare=False)  # Stated by a pragma, not written out.
    parameters: tuple[str, ...] = field(default=(), compare=False)  # Of a template.
    token: TokenRule | None = field(default=None, compare=False)
    handlers: tuple[Node, ...] = field(default=(), compare=False)  # Each `catch` or `finally`.


@dataclass(slots=True, unsafe_hash=True)
class Problem(Node):
    """A syntax error."""

    message: str
    replacement: str | None = None  # Text for the span that would correct it.
    is_typo: bool = False  # A typo in the head leaves the meaning clear.


_LEAVES = frozenset({Name, Literal})


def walk(alternatives: Iterable[Alternative]) -> Iterator[Alternative | Item]:
    """Every node in source order, each before its children."""
    pending: list[Alternative | Item] = [*alternatives]
    pending.reverse()
    while pending:
        node = pending.pop()
        yield node
        if type(node) in _LEAVES:
            continue
        if isinstance(node, Alternative):
            pending += node.items[::-1]
        elif isinstance(node, Group):
            pending += node.alternatives[::-1]
        elif isinstance(node, Repeat | Lookahead):
            pending.append(node.item)
        elif isinstance(node, Opaque):
            pending += node.mentions[::-1]
        elif isinstance(node, Call):
            pending += (*node.arguments[::-1], node.template)


def items_in(alternatives: Sequence[Alternative]) -> list[Item]:
    """As `walk`, without the alternatives. It is several times faster where nothing is nested."""
    items = [item for body in alternatives for item in body.items]
    if _LEAVES.issuperset(map(type, items)):
        return items
    return [node for node in walk(alternatives) if not isinstance(node, Alternative)]


def alternatives_in(alternatives: Sequence[Alternative]) -> Sequence[Alternative]:
    """These, and those in their groups."""
    if _LEAVES.issuperset([type(item) for body in alternatives for item in body.items]):
        return alternatives
    return [node for node in walk(alternatives) if isinstance(node, Alternative)]


def names_in(alternatives: Iterable[Alternative]) -> Iterator[Name]:
    return (node for node in walk(alternatives) if isinstance(node, Name))


def names_used(rule: Rule) -> Iterator[Name]:
    """Those in its alternatives and its attributes. A template's parameters are none."""
    uses = [item for item in items_in(rule.alternatives) if isinstance(item, Name)]
    uses += rule.mentions
    if not rule.parameters:
        return iter(uses)
    return (use for use in uses if use.name not in rule.parameters and not isinstance(use, Call))
