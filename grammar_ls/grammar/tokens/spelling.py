"""The pattern of a rule that describes a regular language."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from grammar_ls.grammar.graph import components
from grammar_ls.grammar.tokens import outlines, patterns
from grammar_ls.grammar.tokens.automata import all_matches, has_match, matches
from grammar_ls.grammar.tokens.clues import (
    QUOTES,
    has_characters,
    is_comment_name,
    is_described,
    is_punctuation,
    is_space_name,
    said_in_comment,
    stock_of_rule,
)
from grammar_ls.grammar.tokens.outlines import Shape
from grammar_ls.grammar.tokens.patterns import ANY_TEXT, EMPTY, Pattern
from grammar_ls.grammar.tokens.prose import is_about_characters, read_name, read_opaque
from grammar_ls.grammar.tokens.recursion import solved
from grammar_ls.grammar.tokens.regex import read_regex
from grammar_ls.grammar.tokens.skipping import CLOSERS, LINE_OPENERS, comment_pattern, up_to
from grammar_ls.grammar.tokens.stock import Stock, stock_token
from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import complement, contains, ranges_of
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Difference,
    Group,
    Item,
    Literal,
    Lookahead,
    Name,
    Opaque,
    Repeat,
    Unreadable,
)
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.scan.tokens import name_of
from grammar_ls.syntax.tree import Definition

MAX_RULES = 100  # That one token is made of.
_MARKS = {"word": "I", "number": "N", "quoted": "Q", "newline": "\n", "space": " "}
_NUMBER_NAME = lazy_regex(r"int|num|float|real|dec|lit|const|sign|digit|double", re.IGNORECASE)


class Spelling(NamedTuple):
    pattern: Pattern
    outline: Pattern
    # Of a rule: the token that it spells, if it is made of characters and spells one.
    shape: Shape | None = None
    has_characters: bool = False
    unclear: frozenset[str] = frozenset()  # Text that was not understood, and so was guessed at.
    is_vague: bool = False  # It holds such text, and nothing around that says what is meant.


def _joined(parts: Sequence[Spelling], pattern: Pattern, outline: Pattern) -> Spelling:
    if pattern.ranges:  # `letter | digit | "-"` is one set.
        outline = outlines.outline_of_set(pattern.ranges)
    unclear = frozenset[str]().union(*(part.unclear for part in parts))
    has_characters, is_vague = any(p.has_characters for p in parts), any(p.is_vague for p in parts)
    return Spelling(pattern, outline, None, has_characters, unclear, is_vague)


def _vague(text: str) -> Spelling:
    return Spelling(ANY_TEXT, patterns.text("a"), unclear=frozenset([text]), is_vague=True)


def _of_pattern(pattern: Pattern, mark: str = "Q") -> Spelling:
    repeated = pattern.parts[0] if pattern.kind == "repeat" else pattern
    if not repeated.ranges:
        return Spelling(pattern, patterns.text(mark))
    outline = outlines.outline_of_set(repeated.ranges)
    if pattern is not repeated:
        outline = patterns.repeat(outline, pattern.low, pattern.high)
    return Spelling(pattern, outline)


def _of_text(value: str) -> Spelling:
    return Spelling(patterns.text(value), outlines.outline_of_text(value))


def _of_stock(stock: Stock) -> Spelling:
    if stock.sort in ("sign", "character"):
        return _of_pattern(stock.pattern, "K")
    return Spelling(stock.pattern, patterns.text(_MARKS.get(stock.sort, "K")))


class Speller:
    """`known` has the rules that are regular. Each rests only on those that it leads to."""

    def __init__(
        self,
        notation: Notation,
        definitions: Mapping[str, Sequence[Definition]],
        uses: Mapping[str, frozenset[str]],
        known: dict[str, Spelling],
    ) -> None:
        self._notation, self._definitions, self._uses = notation, definitions, uses
        self.known = known
        self._irregular: set[str] = set()
        self._variables: dict[str, Pattern] = {}

    def rule(self, name: str) -> Spelling | None:
        if name not in self.known and name not in self._irregular:
            if names := self._reached(name):
                numbers = {member: number for number, member in enumerate(names)}
                edges = [[numbers[used] for used in self._used_by(member)] for member in names]
                for component in components(range(len(names)), edges):
                    self._solve(sorted(names[number] for number in component))
            else:
                self._irregular.add(name)
        return self.known.get(name)

    def _used_by(self, name: str) -> list[str]:
        if is_comment_name(name) and self._comment(name):
            return []
        return [used for used in self._uses.get(name, ()) if used in self._definitions]

    def _reached(self, name: str) -> list[str]:
        """The rule and those that it leads to, unless that cannot be a token."""
        names, seen = [name], {name}
        for member in names:
            new = [used for used in self._used_by(member) if used not in seen]
            seen.update(new)
            names += new
            if len(names) > MAX_RULES or member in self._irregular:
                return []
        return names

    def _solve(self, names: list[str]) -> None:
        if names[0] in self.known or names[0] in self._irregular:
            return
        # Even a use that the pattern passes over counts, or the order of questions would matter.
        if any(used in self._irregular for name in names for used in self._used_by(name)):
            self._irregular.update(names)
            return
        self._variables = {name: patterns.variable(number) for number, name in enumerate(names)}
        bodies = list(filter(None, map(self._body, names)))
        self._variables = {}
        found = solved([body.pattern for body in bodies]) if len(bodies) == len(names) else None
        marks = found and solved([body.outline for body in bodies])
        if not (found and marks):
            self._irregular.update(names)
            return
        own = any(has_characters(self._definitions[name], self._definitions) for name in names)
        for name, pattern, outline in zip(names, found, marks, strict=True):
            spelling = _joined(bodies, pattern, outline)
            if own or spelling.has_characters:
                spelling = spelling._replace(has_characters=True, shape=self._shape(name, spelling))
            self.known[name] = spelling

    def _alternatives(self, name: str) -> list[Alternative]:
        return [body for _, rule in self._definitions[name] for body in rule.alternatives]

    def _shape(self, name: str, spelling: Spelling) -> Shape | None:
        if spelling.is_vague:
            return None
        if is_space_name(name) and outlines.has_mark(spelling.outline, " "):
            return "space"  # It may hold comments too.
        shape, bodies = outlines.shape_of(spelling.outline), self._alternatives(name)
        if shape in ("character", "space", "newline") or is_comment_name(name):
            return shape
        items = [body.items[0] for body in bodies if len(body.items) == 1]
        if len(items) == len(bodies) == 1 and isinstance(items[0], Opaque):
            return shape or "quoted"
        # `literal ::= number | string` chooses among tokens, and `"-"? number` negates one.
        if not outlines.has_mark(spelling.outline, "a0l_.$@#"):
            is_number = shape == "number" and _NUMBER_NAME.search(name) and len(items) < len(bodies)
            is_spelled = shape == "quoted" and not any(isinstance(item, Name) for item in items)
            return shape if is_number or is_spelled else None
        aliases = [
            i
            for i in items
            if isinstance(i, Name) and not (i.name not in self._definitions and read_name(i.text))
        ]
        return None if len(aliases) == len(bodies) else shape

    def _body(self, name: str) -> Spelling | None:
        if is_comment_name(name) and (comment := self._comment(name)):
            return Spelling(comment, patterns.text("Q"))
        block, rule = self._definitions[name][0]
        if is_described(self._definitions[name], self._definitions):
            text = " ".join(
                block.shown(rule.alternatives[0].start, rule.alternatives[0].end).split()
            )
            said = read_opaque(re.sub(r'^"([^"]*)"$', r"\1", text))
            spelled: Spelling | None = _of_pattern(said) if said else _vague(text)
        elif said := said_in_comment(self._definitions[name]):
            spelled = _of_pattern(said)
        else:
            spelled = self._choice(self._alternatives(name))
        if (
            spelled is None
            or spelled.pattern.variables
            or outlines.has_mark(spelled.outline, "KINQ")
        ):
            return spelled
        stock = stock_of_rule(name)
        if (
            spelled.is_vague
            and not stock
            and is_about_characters(name)
            and (said := read_name(name))
        ):
            return _of_pattern(said)._replace(unclear=spelled.unclear)
        if not (stock and (spelled.is_vague or _is_boundless(stock, spelled))):
            return spelled
        marks = {"word": "aa", "number": "00"}.get(stock.sort)
        outline = patterns.text(marks) if marks else _of_stock(stock).outline
        # It claims no characters of its own, because only the rules that have some are looked at.
        return Spelling(
            stock.pattern, outline, None, spelled.has_characters, frozenset([rule.head.text])
        )

    def _comment(self, name: str) -> Pattern | None:
        """Rules for comments are seldom exact, but their openers and closers say enough."""
        found = []
        for body in self._alternatives(name):
            first, last = (body.items[0], body.items[-1]) if body.items else (None, None)
            if not isinstance(first, Literal) or first.value.isspace():
                return None
            opener = next((o for o in (*CLOSERS, *LINE_OPENERS) if o == first.value), None)
            opener = opener or next(
                (o for o in LINE_OPENERS if first.value.startswith(o + ".")), None
            )
            if isinstance(last, Literal) and last is not first and not last.value.isspace():
                is_line_end = last.value.isalpha() or last.value.startswith("\\")
                if not is_line_end:
                    found.append(up_to(first.value, last.value))
                    continue
            found.append(comment_pattern(opener or first.value))
        return patterns.choice(found)

    def _choice(self, bodies: Sequence[Alternative], *, in_quotes: bool = False) -> Spelling | None:
        parts = []
        for body in bodies:
            word = body.items[0] if len(body.items) == 1 else None
            is_empty = isinstance(word, Name) and word.name in self._notation.empty_words
            is_empty = is_empty and isinstance(word, Name) and word.name not in self._definitions
            if (part := self.sequence(() if is_empty else body.items, in_quotes=in_quotes)) is None:
                return None
            parts.append(part)
        pattern = patterns.choice(part.pattern for part in parts)
        return _joined(parts, pattern, patterns.choice(part.outline for part in parts))

    def sequence(self, items: Sequence[Item], *, in_quotes: bool = False) -> Spelling | None:
        if quoted := self._quoted(items):
            return quoted
        parts = list(filter(None, (self.item(item, in_quotes=in_quotes) for item in items)))
        if len(parts) < len(items):
            return None
        pattern = patterns.sequence(part.pattern for part in parts)
        return _joined(parts, pattern, patterns.sequence(part.outline for part in parts))

    def quotes(self, item: Item) -> frozenset[str]:
        """The quotes that an item stands for, if it stands for nothing else."""
        if isinstance(item, Literal):
            return QUOTES & {item.value}
        spelling = None if isinstance(item, Repeat) else self.item(item)
        is_small = (
            spelling
            and not spelling.pattern.variables
            and not outlines.has_mark(spelling.outline, "a0lINQK")
        )
        texts = all_matches(spelling.pattern, 3) if spelling and is_small else None
        return texts if texts and texts <= QUOTES else frozenset()

    def _quoted(self, items: Sequence[Item]) -> Spelling | None:
        """A string ends at its first closing quote, even if "any character" could be one."""
        quotes = self.quotes(items[-1]) if len(items) > 2 else None
        start = (
            next((i for i in range(2) if self.quotes(items[i]) == quotes), None) if quotes else None
        )
        prefix = self.sequence(items[:start]) if start is not None else None
        if not (quotes and prefix) or start is None or outlines.has_mark(prefix.outline, "aK0INQ"):
            return None
        inner = items[start + 1 : -1]
        if any(map(self.quotes, inner)):
            return None
        parts = list(filter(None, (self.item(item, in_quotes=True) for item in inner)))
        inside = patterns.sequence(part.pattern for part in parts)
        if len(parts) < len(inner) or inside.variables:
            return None
        strings = patterns.choice(_between(quote, inside) for quote in sorted(quotes))
        is_lettered = outlines.has_mark(prefix.outline, "l")  # As in `r"…"`.
        outline = patterns.sequence((EMPTY if is_lettered else prefix.outline, patterns.text("Q")))
        whole = _joined(parts, patterns.sequence((prefix.pattern, strings)), outline)
        return whole._replace(is_vague=False)

    def item(self, item: Item, *, in_quotes: bool = False) -> Spelling | None:
        if isinstance(item, Literal):
            is_bare = item.text.isalpha() and (stock := stock_token(item.text)) is not None
            if is_bare and stock and stock.sort == "character":
                return _of_stock(stock)
            return _of_text(item.value)
        if isinstance(item, Chars):
            return _of_pattern(patterns.chars(item.ranges))
        if isinstance(item, Name):
            return self._name(item, in_quotes)
        if isinstance(item, Opaque):
            return self._opaque(item)
        if isinstance(item, Lookahead):
            return None
        if isinstance(item, Group):
            return self._choice(item.alternatives, in_quotes=in_quotes)
        if (part := self.item(item.item, in_quotes=in_quotes)) is None:
            return None
        repeated = (
            patterns.repeat(each, item.low, item.high) for each in (part.pattern, part.outline)
        )
        return _joined([part], *repeated)

    def _name(self, item: Name, in_quotes: bool) -> Spelling | None:
        if item.name in self._variables:
            return Spelling(self._variables[item.name], self._variables[item.name])
        if item.name in self._definitions:
            known = self.known.get(item.name) if self._variables else self.rule(item.name)
            return known and known._replace(outline=outlines.outline_of_use(known.outline))
        if source := self._notation.matching.core_rules.get(item.name):
            return _of_pattern(read_regex(source) or EMPTY)
        if is_punctuation(item.name):
            return _vague(item.text)
        stock = stock_token(item.name)
        if stock and not (in_quotes and stock.sort == "quoted"):
            return _of_stock(stock)
        if prose := read_name(item.text):
            return _of_pattern(prose)
        if (in_quotes and len(item.name) > 1) or is_about_characters(item.name):
            return _vague(item.text)
        return _of_text(name_of(item.text))

    def _opaque(self, item: Opaque) -> Spelling | None:
        if isinstance(item, Difference):
            kept, *removed = parts = [self.item(operand) for operand in item.operands]
            if kept is None or None in removed or any(p.pattern.variables for p in parts if p):
                return None
            gone = patterns.choice(part.pattern for part in removed if part)
            return _joined([kept], patterns.minus(kept.pattern, gone), kept.outline)
        if pattern := None if isinstance(item, Unreadable) else read_opaque(item.text):
            return _of_pattern(pattern)
        return _vague(item.text)


def _is_boundless(stock: Stock, spelling: Spelling) -> bool:
    """An identifier that is said to be made of "characters" is not meant to take in the file."""
    return stock.sort == "word" and matches(spelling.pattern, "a b;\n(c)")


def _between(quote: str, inside: Pattern) -> Pattern:
    mark = patterns.text(quote)
    if len(quote) > 1:
        return up_to(quote, quote, inside)
    if contains(patterns.alphabet_of(inside), ord(quote)):
        plain = patterns.chars(complement(ranges_of(quote)))
        escaped = (patterns.text(first + quote) for first in ("\\", quote))
        unclosed = patterns.repeat(patterns.choice((plain, *escaped)))
        if has_match(patterns.minus(inside, unclosed)):
            inside = patterns.both(inside, unclosed)
    return patterns.sequence((mark, inside, mark))
