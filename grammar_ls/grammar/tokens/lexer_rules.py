"""What a lexer needs to know besides the productions. It plays no part in the analysis."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.stock import Stock


@dataclass(frozen=True)
class LexerRules:
    mode: Literal["tokens", "characters", "symbols"] = "symbols"
    stock: Mapping[Terminal, Stock] = field(default_factory=dict)  # Of undefined names.
    keywords: Mapping[Terminal, str] = field(default_factory=dict)  # `while`, for `WHILE`.
    newlines: frozenset[Terminal] = frozenset()
    skipped: Mapping[str, Pattern] = field(default_factory=dict)  # By what `skip` calls it.
    skips_space: bool = True
    ignores_case: bool = False
