"""The regex of each token, put together as Lark does it."""

import math
import re
from functools import lru_cache

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.expressions import (
    Alternation,
    Concatenation,
    Expression,
    PythonRegex,
    Repetition,
    Text,
    Use,
)
from grammar_ls.grammar.tokens.lexer_rules import TokenRegex, TokenRegexes
from grammar_ls.grammar.tokens.patterns import NOTHING, Pattern
from grammar_ls.grammar.tokens.stated import StatedTokens, only_item
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.nodes import Literal, Name

_MAX_LENGTH = 200_000
_NEVER = "(?!)"


@lru_cache(maxsize=4)
def regexes_of(tokens: StatedTokens) -> TokenRegexes:
    """Raises `Refusal`."""
    built = _Builder(tokens)
    return TokenRegexes(built.tokens, built.skipped, indentation_tokens(tokens))


def indentation_tokens(tokens: StatedTokens) -> tuple[str, ...]:
    """Those of Lark's `Indenter`, by their usual names: a line break, an indent and a dedent."""
    found = [next((name for name in tokens.rules if name.strip("_") in ("NL", "NEWLINE")), None)]
    for ending in ("INDENT", "DEDENT"):
        found.append(next((name for name in tokens.declared if name.endswith(ending)), None))
    is_used = all(found) and tokens.matching.reads_indentation
    return tuple(filter(None, found)) if is_used else ()


class _Builder:
    def __init__(self, tokens: StatedTokens) -> None:
        self._tokens = tokens
        self._known: dict[str, str] = {}
        self.tokens: dict[Terminal, TokenRegex] = {}
        for name, expression in tokens.expressions.by_rule.items():
            rule = tokens.rules[name]
            self._known[name] = self._source(expression)
            if len(self._known[name]) > _MAX_LENGTH:
                raise Refusal(
                    f"The regex of `{name}` is past the limit of {_MAX_LENGTH:,} characters."
                )
            priority = rule.token.priority if rule.token else 0
            is_text = isinstance(only_item(rule.alternatives), Literal)
            self.tokens[tokens.named(name)] = TokenRegex(self._known[name], priority, is_text)
        for item in (item for item in tokens.unnamed if item not in tokens.aliases):
            source = self._source(tokens.expressions.item(item))
            self.tokens[tokens.terminal(item)] = TokenRegex(source, 0, isinstance(item, Literal))
        self.skipped = []
        for skip in tokens.skips:
            only = only_item(skip.alternatives)
            named = self.tokens.get(tokens.named(only.name)) if isinstance(only, Name) else None
            expression = tokens.expressions.choice(skip.alternatives)
            self.skipped.append(named or TokenRegex(self._source(expression)))

    def _source(self, expression: Expression) -> str:
        match expression:
            case Text(value=value):
                folds = expression.ignores_case or self._tokens.ignores_case
                return f"(?i:{re.escape(value)})" if folds else re.escape(value)
            case PythonRegex(source=source):
                flags = "".join(sorted(set(expression.flags) & set("imsx")))
                end = "\n" if "x" in flags else ""  # It ends a comment.
                return f"(?{flags}:{source}{end})" if flags else source
            case Use(rule=name):
                return self._known.get(name, _NEVER)
            case Concatenation(parts=parts):
                return "".join(map(self._source, parts))
            case Alternation(parts=[only]):
                return self._source(only)
            case Alternation(parts=parts):
                # A regex takes the first alternative that matches, so the longest go first.
                options = [(*_widths(part.pattern), self._source(part)) for part in parts]
                options.sort(key=lambda option: (-option[1], -option[0], -len(option[2])))
                return f"(?:{'|'.join(source for _, _, source in options)})"
            case Repetition(part=part, low=low, high=high):
                return f"(?:{self._source(part)}){{{low},{'' if high is None else high}}}"
        ranges = expression.pattern.ranges
        spans = (f"{re.escape(chr(low))}-{re.escape(chr(high))}" for low, high in ranges)
        return f"[{''.join(spans)}]" if ranges else _NEVER


@lru_cache(maxsize=4096)
def _widths(pattern: Pattern) -> tuple[float, float]:
    """The least and the greatest length of a match."""
    if pattern.kind == "chars":
        return 1, math.inf if pattern is NOTHING else 1  # That stands for a regex that is not read.
    lows, highs = zip(*map(_widths, pattern.parts), strict=True) if pattern.parts else ((), ())
    if pattern.kind == "sequence":
        return sum(lows), sum(highs)
    if pattern.kind == "choice":
        return min(lows), max(highs)
    if pattern.kind == "repeat":
        return lows[0] * pattern.low, highs[0] * (pattern.high or math.inf)
    return lows[0], highs[0]
