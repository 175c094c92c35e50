"""The regex of each token, put together as Lark does it."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.lexer_rules import TokenRegex, TokenRegexes
from grammar_ls.grammar.tokens.patterns import NOTHING, Pattern
from grammar_ls.grammar.tokens.stated import StatedTokens, only_item
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.nodes import Alternative, Chars, Group, Item, Literal, Name, Regex, Repeat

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
    is_used = all(found) and tokens.matching.method == "expected"
    return tuple(filter(None, found)) if is_used else ()


class _Builder:
    def __init__(self, tokens: StatedTokens) -> None:
        self._tokens = tokens
        self._known: dict[str, str] = {}
        self.tokens: dict[Terminal, TokenRegex] = {}
        for name in tokens.patterns.in_order:
            rule = tokens.rules[name]
            self._known[name] = self._choice(rule.alternatives)
            if len(self._known[name]) > _MAX_LENGTH:
                raise Refusal(
                    f"The regex of `{name}` is past the limit of {_MAX_LENGTH:,} characters."
                )
            priority = rule.token.priority if rule.token else 0
            is_text = isinstance(only_item(rule.alternatives), Literal)
            self.tokens[tokens.named(name)] = TokenRegex(self._known[name], priority, is_text)
        for item in (item for item in tokens.unnamed if item not in tokens.aliases):
            found = TokenRegex(self._item(item), is_keyword=isinstance(item, Literal))
            self.tokens[tokens.terminal(item)] = found
        self.skipped = []
        for skip in tokens.skips:
            only = only_item(skip.alternatives)
            named = self.tokens.get(tokens.named(only.name)) if isinstance(only, Name) else None
            self.skipped.append(named or TokenRegex(self._choice(skip.alternatives)))

    def _choice(self, bodies: Sequence[Alternative]) -> str:
        sources = ["".join(map(self._item, body.items)) for body in bodies]
        if len(sources) == 1:
            return sources[0]
        # A regex takes the first alternative that matches, so the longest go first.
        widths = [_widths(self._tokens.patterns.of_choice([body])) for body in bodies]
        order = sorted(
            range(len(bodies)), key=lambda i: (-widths[i][1], -widths[i][0], -len(sources[i]))
        )
        return f"(?:{'|'.join(sources[index] for index in order)})"

    def _item(self, item: Item) -> str:
        if isinstance(item, Literal):
            folds = item.ignores_case or self._tokens.ignores_case
            return f"(?i:{re.escape(item.value)})" if folds else re.escape(item.value)
        if isinstance(item, Regex):
            flags = "".join(sorted(set(item.flags) & set("imsx")))
            end = "\n" * ("x" in flags)  # It ends a comment.
            return f"(?{flags}:{item.source}{end})" if flags else item.source
        if isinstance(item, Chars):
            return "[{}-{}]".format(*(re.escape(chr(code)) for code in item.ranges[0]))
        if isinstance(item, Group):
            return self._choice(item.alternatives)
        if isinstance(item, Repeat):
            high = "" if item.high is None else item.high
            return f"(?:{self._item(item.item)}){{{item.low},{high}}}"
        return self._known.get(item.name, _NEVER) if isinstance(item, Name) else _NEVER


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
