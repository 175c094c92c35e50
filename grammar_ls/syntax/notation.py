"""A notation is data: the detector fills it in, and the lexer, parser and printer follow it."""

from dataclasses import dataclass, field
from typing import Literal

Family = Literal["bnf", "abnf", "peg", "yacc", "gocc", "grammar-kit", "lbnf", "sql"]

EMPTY_WORDS = frozenset(
    {"epsilon", "Epsilon", "EPSILON", "eps", "EPS", "empty", "Empty", "EMPTY", "lambda", "LAMBDA"}
)

EMPTY_SIGNS = frozenset("εϵɛ𝜀𝜖Ɛ∊єЄλΛ𝜆")
# Course notes use these for ε because they are easier to type. Elsewhere they are terminals.
EMPTY_LOOKALIKES = ("∈", "€")

BLOCK_COMMENTS = {"/*": "*/", "(*": "*)", "{-": "-}", "<!--": "-->"}
LINE_COMMENTS = ("#", "//", ";", "--", "%", "!")
USUAL_COMMENTS = frozenset({"#", "//", *BLOCK_COMMENTS})


@dataclass(frozen=True)
class Lexicon:
    """What must be known to cut a file into tokens and rules. Single lines vote on it."""

    family: Family = "bnf"
    operator: str = "::="
    other_operators: frozenset[str] = frozenset()  # Those used too often to be slips.
    angle_heads: bool = False  # Rules are named `<a>`.
    padded_names: bool = False  # Or `< a >`.
    spaced_heads: bool = False  # Bare names may hold spaces, as in ISO EBNF.
    quoted: bool = False  # Terminals are quoted, as a rule.
    primes: bool = False  # Some rule has a name like `E'`.
    comments: frozenset[str] = USUAL_COMMENTS  # Their openers.
    escapes: Literal["auto", "on", "off"] = "auto"  # Backslashes in quotes.


@dataclass(frozen=True)
class Notation:
    """How to read the tokens of a rule. Whole rules vote on it.

    Two notations are equal when they read every text alike; the style fields only guide printing.
    """

    lexicon: Lexicon = Lexicon()
    terminator: Literal["", ";", "."] = ""
    separator: Literal["|", "/", "newline"] = "|"
    leading_bar: Literal["empty", "decoration"] = "empty"
    commas: bool = False  # A comma joins the items of a sequence.
    # "mixed" brackets group only around a `|` (parentheses) or before a postfix operator.
    parens: Literal["group", "mixed", "terminal"] = "terminal"
    brackets: Literal["option", "class", "terminal"] = "terminal"
    braces: Literal["repeat", "group", "mixed", "terminal"] = "terminal"
    # A "tight" `* + ?` is an operator only when no space precedes it and no operand follows it.
    postfix: Literal["operator", "tight", "terminal"] = "terminal"
    bare_words: Literal["name", "terminal"] = "name"  # Whether bare `if` can mean the rule `<if>`.
    run_together: bool = False  # `aSb` is three symbols.
    long_heads: frozenset[str] = frozenset()  # `S1` or `Start`: kept whole when run together.
    phrases: frozenset[str] = frozenset()  # Rules with bare names of several words.
    empty_bodies: bool = False  # `A ->` alone is an empty alternative, not a half-typed rule.
    wrapped: bool = False  # Rules go on over unindented lines.
    actions: bool = False  # A closing `-> name` names an action.
    ordered: bool = False  # The first alternative that matches wins, as in PEG.
    empty_words: frozenset[str] = EMPTY_WORDS

    # Style.
    empty: str = field(default="ε", compare=False)  # How the file writes ε; may be nothing.
    # The EBNF operators that the file uses, out of "()", "[]", "{}", "*", "+", "?" and "...".
    operators: frozenset[str] = field(default=frozenset(), compare=False)
    # Settings, such as "braces=repeat", that would give a reading nearly as likely as this one.
    doubts: tuple[str, ...] = field(default=(), compare=False)
