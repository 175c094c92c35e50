"""Parses the right-hand side of a rule. It never fails: a broken alternative becomes opaque."""

import re
import sys
from dataclasses import replace

from grammar_ls.lazy import lazy_regex
from grammar_ls.ranges import merged, without
from grammar_ls.syntax.nodes import (
    Alternative,
    Call,
    Chars,
    Difference,
    Group,
    Item,
    Literal,
    Lookahead,
    Name,
    Problem,
    Repeat,
    Unreadable,
)
from grammar_ls.syntax.notation import EMPTY_SIGNS, EMPTY_WORDS
from grammar_ls.syntax.parse import atoms
from grammar_ls.syntax.parse.counts import checked, read_postfix, read_prefix_count
from grammar_ls.syntax.parse.cursor import Broken, Cursor
from grammar_ls.syntax.parse.punctuation import read_punctuation
from grammar_ls.syntax.parse.terminals import bare_ranges, class_of, read_range, unparsed_brackets
from grammar_ls.syntax.scan.brackets import CLOSERS, OPENERS, is_tight_postfix, stands_alone
from grammar_ls.syntax.scan.calls import call_at
from grammar_ls.syntax.scan.scanner import Scanner
from grammar_ls.syntax.scan.tokens import OPERANDS, Gap, Kind, Token
from grammar_ls.syntax.scan.unclosed import closed, unclosed
from grammar_ls.syntax.templates import call_name
from grammar_ls.text.edits import Span

MAX_NESTING = 200

_MARKED_EMPTY = lazy_regex(r"#(?:nothing|empty|epsilon)#|\\(?:var)?epsilon", re.IGNORECASE)

# Nodes are parsed, compared and hashed by recursion, at several frames for each level of nesting.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 25 * MAX_NESTING))

_PUNCTUATION = Kind.PUNCTUATION


class BodyParser(Cursor):
    problem: Problem | None = None  # The first that was found.

    def parse(self, anchor: int) -> tuple[Alternative, ...]:
        """`anchor` is the offset just after the operator."""
        alternatives = self._alternatives(len(self.tokens), anchor, depth=0)
        if not self.quoted or self.dialect.is_informal:
            alternatives = bare_ranges(alternatives, self.source)
        return alternatives

    def _alternatives(self, end: int, anchor: int, depth: int) -> tuple[Alternative, ...]:
        tokens = self.tokens
        if self.notation.leading_bar == "decoration" and self.separator(self.position, end):
            commented = self.source[anchor : tokens[self.position].start].strip()
            if not commented:
                anchor = tokens[self.position].end
                self.position += 1
        alternatives = []
        while True:
            start = self.position
            try:
                alternatives.append(self._sequence(end, anchor, depth))
            except Broken as broken:
                if depth:
                    raise
                self.problem = self.problem or broken.problem
                alternatives.append(self._skip_alternative(start, end))
            if self.position >= end:
                return atoms.fold_ellipses(
                    alternatives, self.source, is_exact=self.dialect.is_exact
                )
            self.position += self.separator(self.position, end)
            anchor = tokens[self.position - 1].end

    def _skip_alternative(self, start: int, end: int) -> Alternative:
        index = start + 1 if start not in self.pairs else start
        while index < end and not self.separator(index, end):
            pair = self.pairs.get(index)
            unpaired = pair is None and self.tokens[index].text in CLOSERS
            index = end if unpaired else pair.close + 1 if pair else index + 1
        if start not in self.pairs and self.tokens[start].text in CLOSERS:
            index = end
        self.position = index
        whole = self.prose(self.tokens[start].start, self.tokens[index - 1].end)
        item = Unreadable(whole.text, whole.mentions, start=whole.start, end=whole.end)
        return Alternative((item,), start=item.start, end=item.end)

    def _sequence(self, end: int, anchor: int, depth: int) -> Alternative:
        tokens, first = self.tokens, self.position
        start = tokens[first].start if first < end else anchor  # A count may split that token.
        items: list[Item] = []
        by_lines = self.notation.separator == "newline" and not depth
        while (at := self.position) < end:
            token = tokens[at]
            if token.kind is _PUNCTUATION and self.separator(at, end):
                break
            if by_lines and token.gap >= Gap.LINE and at > first:
                break
            if self._is_plain(token, at + 1, end):
                items.append(atoms.read_atom(token, self.notation))
                self.position += 1
            elif token.text == "," and self.notation.commas:
                self.position += 1
            else:
                items.append(self._term(end, depth, bool(items)))
        if self.position == first:
            return Alternative((), start=anchor, end=anchor)
        stop = tokens[self.position - 1].end
        if tokens[first].text in ("#", "\\") and _MARKED_EMPTY.fullmatch(self.source, start, stop):
            items = []
        alone = len(items) == 1
        kept = [item for item in items if not self._is_empty(item, alone=alone)]
        return Alternative(tuple(kept), start=start, end=stop)

    def _is_plain(self, token: Token, after: int, end: int) -> bool:
        """Whether a token is an item all by itself, as most are."""
        if token.kind not in OPERANDS or token.text[0].isdigit() or self.notation.templates:
            return False
        if after == end or self.tokens[after].text == "|":
            return True
        return self.tokens[after].kind in OPERANDS and self.tokens[after].text != "to"

    def _is_empty(self, item: Item, *, alone: bool) -> bool:
        if not isinstance(item, (Name, Literal)):
            return False
        text = item.text
        if text in EMPTY_SIGNS:
            return alone or text not in "λΛ𝜆"  # In `λ x . e` it is a terminal.
        if isinstance(item, Name):
            return alone and item.name in EMPTY_SIGNS
        return (
            not item.value
            or text == "%empty"
            or (text in ('"ε"', "'ε'") and not self.dialect.is_exact)
            or (alone and text in self.notation.empty_words)
            or (alone and item.value == self.notation.printing.empty_spelling)
            or (
                alone and text[0] == "`" and item.value in EMPTY_WORDS and not self.dialect.is_exact
            )
        )

    def _term(self, end: int, depth: int, follows_item: bool) -> Item:
        """An item with its operators, and any exception: `a* - b`."""
        item = self._factor(end, depth, follows_item)
        tokens = self.tokens
        excepted: list[Item] = []
        while self.quoted and self.position + 1 < end and self.is_sign(self.position, "-"):
            operand = self.position + 1 + (tokens[self.position + 1].text == "-")
            if operand >= end or not self.starts_operand(operand):
                break
            self.position = operand
            removed = self._factor(end, depth, False)
            options = removed.alternatives if isinstance(removed, Group) else None
            parts = [a.items[0] if len(a.items) == 1 else removed for a in options or ()]
            ranges = [atoms.ranges_of(part) for part in parts or [removed]]
            if isinstance(item, Chars) and all(ranges) and not excepted:
                left = without(item.ranges, merged(sum(ranges, ())))
                item = atoms.characters(left, self.source[item.start : removed.end], item.start)
            else:
                excepted.append(removed)
        if not excepted:
            return item
        whole, operands = self.prose(item.start, excepted[-1].end), (item, *excepted)
        return Difference(whole.text, whole.mentions, operands, start=whole.start, end=whole.end)

    def _factor(self, end: int, depth: int, follows_item: bool) -> Item:
        token = self.tokens[self.position]
        if depth > MAX_NESTING:
            raise Broken(f"Nested deeper than the limit of {MAX_NESTING} levels.", token)
        predicate = token.text in "!&" and self.notation.ordered and self.position + 1 < end
        if predicate and not self.separator(self.position + 1, end):
            self.position += 1
            item = self._factor(end, depth + 1, False)
            return Lookahead(token.text, item, start=token.start, end=item.end)
        if count := read_prefix_count(self, token, end):
            low, high, operator = count
            item = self._factor(end, depth + 1, False)
            repeat = Repeat(item, low, high, operator, True, start=token.start, end=item.end)
            return checked(repeat)
        item = self._primary(end, depth, follows_item)
        while postfix := read_postfix(self, end):
            depth += 1
            if depth > MAX_NESTING:
                raise Broken(f"Nested deeper than the limit of {MAX_NESTING} levels.", item)
            # Before a postfix operator, braces only group. So do the brackets of `[a]+` or `[a]*`.
            repeats = self.dialect.is_informal and self.source.startswith(("+", "*"), item.end)
            grouping = "{[" if repeats else "{"
            if (
                isinstance(item, Repeat)
                and not item.operator
                and self.source[item.start] in grouping
            ):
                item = item.item
            stop = self.tokens[self.position - 1].end
            item = checked(Repeat(item, *postfix, start=item.start, end=stop))
        return item

    def _primary(self, end: int, depth: int, follows_item: bool) -> Item:
        token = self.tokens[self.position]
        if token.kind is Kind.UNCLOSED:
            if meant := closed(token):
                self.position += 1
                return replace(atoms.read_atom(meant, self.notation), end=token.end)
            raise Broken(unclosed(token).message, token)
        if (
            self.notation.templates
            and self.dialect.is_informal
            and (call := self._call(end, depth))
        ):
            return call
        if token.kind is Kind.PUNCTUATION:
            return self._bracketed(end, depth) or read_punctuation(self, end, follows_item)
        self.position += 1
        item = atoms.read_atom(token, self.notation)
        return read_range(self, item, end) or item

    def _call(self, end: int, depth: int) -> Call | None:
        start = self.tokens[self.position].start
        found = call_at(self.source, start, self.notation.templates)
        last = found and next(
            (i + 1 for i in range(self.position, end) if self.tokens[i].end == found.end), None
        )
        if not found or not last:
            return None
        arguments = tuple(self._argument(span, depth + 1) for span in found.arguments)
        self.position = last
        template = atoms.name_at(self.source[slice(*found.name)], found.name.start, self.notation)
        name, text = call_name(template, arguments, "()"), self.source[start : found.end]
        return Call(name, text, template, arguments, start=start, end=found.end)

    def _meta_call(self, close: int, depth: int) -> Call:
        """Grammar-Kit's `<<list item ','>>`."""
        opening, name = self.tokens[self.position : self.position + 2]
        self.position += 2
        arguments: list[Item] = []
        while self.position < close:
            arguments.append(self._factor(close, depth + 1, False))
        self.position = close + 1
        template = atoms.name_at(name.text, name.start, self.notation)
        start, end = opening.start, self.tokens[close].end
        called, text = call_name(template, arguments, "()"), self.source[start:end]
        return Call(called, text, template, tuple(arguments), start=start, end=end)

    def _argument(self, span: Span, depth: int) -> Item:
        """It is scanned anew, because all of `<list(a, b)>` is one token."""
        notation = replace(self.notation, bare_words="name")
        tokens = list(Scanner(self.source[: span.end], notation.lexicon).tokens_from(span.start))
        parser = BodyParser(self.source, tokens, notation)
        bodies = parser._alternatives(len(tokens), span.start, depth)
        if len(bodies) == len(bodies[0].items) == 1:
            return bodies[0].items[0]
        return Group(bodies, start=bodies[0].start, end=bodies[-1].end)

    def _is_operator(self, index: int) -> bool:
        """Whether the bracket at `index`, opening or closing, is more than a terminal."""
        text, notation = self.tokens[index].text, self.notation
        mode = {"(": notation.parens, "[": notation.brackets, "{": notation.braces, "<<": "group"}[
            OPENERS.get(text, text)
        ]
        if mode == "mixed":
            pair = self.pairs.get(index)
            return pair is not None and (
                (text == "(" and pair.has_bar) or is_tight_postfix(self.tokens, pair.close + 1)
            )
        return mode != "terminal" and (self.quoted or not stands_alone(self.tokens, index))

    def _bracketed(self, end: int, depth: int) -> Item | None:
        index = self.position
        token = self.tokens[index]
        if token.text not in CLOSERS and token.text not in OPENERS:
            return None
        if not self._is_operator(index):
            return None
        if token.text in OPENERS:
            raise Broken(f"This `{token.text}` closes nothing.", token, "")
        pair = self.pairs.get(index)
        if pair is None or pair.close >= end:
            closer = CLOSERS[token.text]
            raise Broken(f"This `{token.text}` is never closed: expected `{closer}`.", token)
        start, stop = token.start, self.tokens[pair.close].end
        if token.text == "<<" and self.tokens[index + 1].text in self.notation.templates:
            return self._meta_call(pair.close, depth)
        if item := unparsed_brackets(self, index, pair.close):
            self.position = pair.close + 1
            return item
        self.position += 1
        alternatives = self._alternatives(pair.close, token.end, depth + 1)
        self.position = pair.close + 1
        group = Group(alternatives, token.text + CLOSERS[token.text], start=start, end=stop)
        if token.text == "[":
            return class_of(self, group) or Repeat(group, 0, 1, start=start, end=stop)
        if token.text == "{" and self.notation.braces == "repeat":
            return Repeat(group, 0, None, start=start, end=stop)
        return group
