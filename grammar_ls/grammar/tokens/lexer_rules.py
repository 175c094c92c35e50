"""What a lexer needs to know besides the productions. It plays no part in the analysis."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.stock import Stock
from grammar_ls.ranges import CharRanges


class State(NamedTuple):
    """`analysis/lexing/modal.py` says what the kinds mean."""

    kind: str
    targets: tuple[int, ...] = ()
    ranges: CharRanges = ()


class Outcome(NamedTuple):
    terminal: Terminal | None
    commands: Sequence[tuple[str, str]]
    given_back: int = 0  # Characters that were only looked at.


class Machine(NamedTuple):
    states: Sequence[State]
    outcomes: Sequence[Outcome]
    modes: Mapping[str, Sequence[int]]  # The first state of each token.
    end: Terminal


class TokenRegex(NamedTuple):
    source: str
    priority: int = 0
    is_keyword: bool = False  # A fixed text, which wins over a regex that matches the same.


class TokenRegexes(NamedTuple):
    tokens: Mapping[Terminal, TokenRegex]
    skipped: Sequence[TokenRegex]
    indentation: Sequence[str]  # The terminals for a line break, an indent and a dedent, or none.


@dataclass(frozen=True)
class LexerRules:
    mode: Literal["tokens", "characters", "symbols"] = "symbols"
    stock: Mapping[Terminal, Stock] = field(default_factory=dict)  # Of undefined names.
    keywords: Mapping[Terminal, str] = field(default_factory=dict)  # `while`, for `WHILE`.
    newlines: frozenset[Terminal] = frozenset()
    skipped: Mapping[str, Pattern] = field(default_factory=dict)  # By what `skip` calls it.
    skips_space: bool = True
    ignores_case: bool = False
    stated: Machine | TokenRegexes | None = None  # All that counts, where a format states it.
