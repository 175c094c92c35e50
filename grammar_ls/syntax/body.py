"""Parses the right-hand side of a rule. It never fails: a broken alternative becomes opaque."""

import re
import sys
from collections.abc import Sequence

from grammar_ls.syntax import atoms
from grammar_ls.syntax.brackets import (
    CLOSERS,
    OPENERS,
    POSTFIXES,
    is_tight_postfix,
    pair_brackets,
    stands_alone,
)
from grammar_ls.syntax.characters import ANY_CHARACTER, class_ranges, merged, without
from grammar_ls.syntax.extent import unclosed
from grammar_ls.syntax.nodes import (
    Alternative,
    Chars,
    Group,
    Item,
    Literal,
    Lookahead,
    Name,
    Node,
    Opaque,
    Problem,
    Repeat,
)
from grammar_ls.syntax.notation import EMPTY_SIGNS, EMPTY_WORDS, Notation
from grammar_ls.syntax.tokens import OPERANDS, Gap, Kind, Token

MAX_NESTING = 200
MAX_COUNT = 1000

# Nodes are parsed, compared and hashed by recursion, at several frames for each level of nesting.
sys.setrecursionlimit(max(sys.getrecursionlimit(), 25 * MAX_NESTING))

_COUNT = re.compile(r"\{(\d{1,9})(,(\d{0,9}))?\}")
_ABNF_COUNT = re.compile(r"(\d{0,9})\*(\d{0,9})|(\d{1,9})")
_ISO_COUNT = re.compile(r"(\d{1,9}) ?\* ?")
_RANGE_SIGN = re.compile(r"\s*(?:\.\.\.?|…|-)\s*")
_ELLIPSIS = re.compile(r"\.\.\.(?!\.)|…")
_SIGILS = frozenset("^%@$#")
_JOINING = frozenset("-+*/=<>!&:.%^~@$?#")


class _Broken(Exception):
    def __init__(self, message: str, where: Token | Node, fix: str | None = None) -> None:
        self.problem = Problem(message, fix, start=where.start, end=where.end)


class BodyParser:
    def __init__(self, source: str, tokens: Sequence[Token], notation: Notation) -> None:
        self.source, self.tokens, self.notation = source, list(tokens), notation
        self.quoted = notation.lexicon.quoted
        self.family = notation.lexicon.family
        self.problem: Problem | None = None
        self.pairs = pair_brackets(tokens, quoted=self.quoted)
        self.position = 0

    def parse(self, anchor: int) -> tuple[Alternative, ...]:
        """`anchor` is the offset just after the operator."""
        return self._alternatives(len(self.tokens), anchor, depth=0)

    def _alternatives(self, end: int, anchor: int, depth: int) -> tuple[Alternative, ...]:
        tokens = self.tokens
        if self.notation.leading_bar == "decoration" and self._separator(self.position, end):
            commented = self.source[anchor : tokens[self.position].start].strip()
            if not commented:
                anchor = tokens[self.position].end
                self.position += 1
        alternatives = []
        while True:
            start = self.position
            try:
                alternatives.append(self._sequence(end, anchor, depth))
            except _Broken as broken:
                if depth:
                    raise
                self.problem = self.problem or broken.problem
                alternatives.append(self._skip_alternative(start, end))
            if self.position >= end:
                return atoms.fold_ellipses(alternatives, self.source)
            self.position += self._separator(self.position, end)
            anchor = tokens[self.position - 1].end

    def _skip_alternative(self, start: int, end: int) -> Alternative:
        index = start + 1 if start not in self.pairs else start
        while index < end and not self._separator(index, end):
            pair = self.pairs.get(index)
            unpaired = pair is None and self.tokens[index].text in CLOSERS
            index = end if unpaired else pair.close + 1 if pair else index + 1
        if start not in self.pairs and self.tokens[start].text in CLOSERS:
            index = end
        self.position = index
        item = self._opaque(self.tokens[start].start, self.tokens[index - 1].end)
        return Alternative((item,), start=item.start, end=item.end)

    def _opaque(self, start: int, end: int) -> Opaque:
        text = self.source[start:end]
        return Opaque(text, atoms.names_within(text, start, self.notation), start=start, end=end)

    def _separator(self, index: int, end: int) -> int:
        """The number of tokens in the separator at `index`; 0 if there is none."""
        if index >= end or (token := self.tokens[index]).kind is not Kind.PUNCTUATION:
            return 0
        operator = self.notation.lexicon.operator
        if token.gap >= Gap.LINE and self.source.startswith(operator, token.start) and index:
            return len(operator)
        if token.text == "|":
            return 0 if self._is_double_bar(index, end) else 1
        return int(token.text == "/" == self.notation.separator)

    def _is_double_bar(self, index: int, end: int) -> bool:
        """Whether this is the terminal `||`."""
        tokens = self.tokens
        return (
            not self.quoted
            and index + 1 < end
            and tokens[index + 1][1:4] == ("|", tokens[index].end, Gap.NONE)
            and (index == 0 or tokens[index].gap > Gap.NONE)
        )

    def _sequence(self, end: int, anchor: int, depth: int) -> Alternative:
        tokens, first = self.tokens, self.position
        items: list[Item] = []
        by_lines = self.notation.separator == "newline" and not depth
        while self.position < end and not self._separator(self.position, end):
            token = tokens[self.position]
            if by_lines and token.gap >= Gap.LINE and self.position > first:
                break
            if token.text == "," and self.notation.commas:
                self.position += 1
            elif self._is_plain(end):
                items.append(atoms.read_atom(token, self.notation))
                self.position += 1
            else:
                items.append(self._term(end, depth, bool(items)))
        if self.position == first:
            return Alternative((), start=anchor, end=anchor)
        kept = tuple(item for item in items if not self._is_empty(item, alone=len(items) == 1))
        return Alternative(kept, start=tokens[first].start, end=tokens[self.position - 1].end)

    def _is_plain(self, end: int) -> bool:
        """Whether the next token is an item all by itself, as most are."""
        token, after = self.tokens[self.position], self.position + 1
        if token.kind not in OPERANDS or token.text[0].isdigit():
            return False
        return after == end or self.tokens[after].kind in OPERANDS or self.tokens[after].text == "|"

    def _is_empty(self, item: Item, *, alone: bool) -> bool:
        if not isinstance(item, Name | Literal):
            return False
        text = item.text
        if text in EMPTY_SIGNS:
            return alone or text not in "λΛ𝜆"  # In `λ x . e` it is a terminal.
        if isinstance(item, Name):
            return alone and item.name in EMPTY_SIGNS
        return (
            not item.value
            or text in ("%empty", '"ε"', "'ε'")
            or (alone and text in self.notation.empty_words)
            or (alone and text[0] == "`" and item.value in EMPTY_WORDS)
        )

    def _term(self, end: int, depth: int, follows_item: bool) -> Item:
        """An item with its operators, and any exception: `a* - b`."""
        item = self._factor(end, depth, follows_item)
        tokens = self.tokens
        opaque_end = None
        while self.quoted and self.position + 1 < end and tokens[self.position].text == "-":
            operand = self.position + 1 + (tokens[self.position + 1].text == "-")
            if operand >= end or not self._starts_operand(operand):
                break
            self.position = operand
            removed = self._factor(end, depth, False)
            options = removed.alternatives if isinstance(removed, Group) else None
            parts = [a.items[0] if len(a.items) == 1 else removed for a in options or ()]
            ranges = [atoms.ranges_of(part) for part in parts or [removed]]
            if isinstance(item, Chars) and all(ranges) and opaque_end is None:
                left = without(item.ranges, merged(sum(ranges, ())))
                item = atoms.characters(left, self.source[item.start : removed.end], item.start)
            else:
                opaque_end = removed.end
        return item if opaque_end is None else self._opaque(item.start, opaque_end)

    def _starts_operand(self, index: int) -> bool:
        return self.tokens[index].kind in OPERANDS or self.tokens[index].text in CLOSERS

    def _factor(self, end: int, depth: int, follows_item: bool) -> Item:
        token = self.tokens[self.position]
        if depth > MAX_NESTING:
            raise _Broken(f"Nested deeper than the limit of {MAX_NESTING} levels.", token)
        predicate = token.text in "!&" and self.notation.ordered and self.position + 1 < end
        if predicate and not self._separator(self.position + 1, end):
            self.position += 1
            item = self._factor(end, depth + 1, False)
            return Lookahead(token.text, item, start=token.start, end=item.end)
        if count := self._prefix_count(token, end):
            low, high, operator = count
            item = self._factor(end, depth + 1, False)
            repeat = Repeat(item, low, high, operator, True, start=token.start, end=item.end)
            return self._checked(repeat)
        item = self._primary(end, depth, follows_item)
        while postfix := self._postfix(end):
            depth += 1
            if depth > MAX_NESTING:
                raise _Broken(f"Nested deeper than the limit of {MAX_NESTING} levels.", item)
            if isinstance(item, Repeat) and not item.operator and self.source[item.start] == "{":
                item = item.item  # Before a postfix operator, braces only group.
            stop = self.tokens[self.position - 1].end
            item = self._checked(Repeat(item, *postfix, start=item.start, end=stop))
        return item

    def _checked(self, repeat: Repeat) -> Repeat:
        if max(repeat.low, repeat.high or 0) > MAX_COUNT:
            raise _Broken(f"This count is above the limit of {MAX_COUNT:,}.", repeat)
        if repeat.high is not None and repeat.high < repeat.low:
            raise _Broken("The least count is greater than the greatest.", repeat)
        return repeat

    def _prefix_count(self, token: Token, end: int) -> tuple[int, int | None, str] | None:
        """ABNF's `1*4` and ISO's `3 *`."""
        if self.family == "abnf" and (count := _ABNF_COUNT.match(self.source, token.start)):
            low = int(count[1] or count[3] or 0)
            high = int(count[2] or count[3]) if count[2] or count[3] else None
        elif self.notation.commas and (count := _ISO_COUNT.match(self.source, token.start)):
            low = high = int(count[1])
        else:
            return None
        index = self.position
        while index < end and self.tokens[index].end <= count.end():
            index += 1
        if index >= end or not self._starts_operand(index):
            return None
        operand = self.tokens[index]
        if operand.start < count.end():  # `2DIGIT` is one word to the lexer.
            rest = self.source[count.end() : operand.end]
            self.tokens[index] = operand._replace(text=rest, start=count.end())
        self.position = index
        return low, high, count[0]

    def _postfix(self, end: int) -> tuple[int, int | None, str] | None:
        if self.position >= end or (token := self.tokens[self.position]).kind in OPERANDS:
            return None
        mode = "terminal" if self.family == "abnf" else self.notation.postfix
        if token.text in POSTFIXES:
            if mode == "operator" or (
                mode == "tight" and is_tight_postfix(self.tokens, self.position)
            ):
                text = "*?" if self.source.startswith("*?", token.start) else token.text
                self.position += len(text)
                return *POSTFIXES[token.text], text
        elif token.text == "-" and self.notation.commas and self.source[token.start - 1] == "}":
            if self.position + 1 == end or not self._starts_operand(self.position + 1):
                self.position += 1
                return 1, None, "-"  # ISO: a repetition, except the empty one.
        elif dots := _ELLIPSIS.match(self.source, token.start):
            after = self.position + len(dots[0])
            last = after >= end or self._separator(after, end)
            if (
                self.family == "sql"
                or (
                    self.tokens[self.position - 1].kind is not Kind.PUNCTUATION
                    and not token.gap
                    and last
                )
                or self.source[token.start - 1] in "}]"
            ):
                self.position = min(after, end)
                return 1, None, dots[0]
        elif (
            mode != "terminal"
            and not token.gap
            and (count := _COUNT.match(self.source, token.start))
        ):
            self.position += 3 + bool(count[2]) + bool(count[3])
            high = int(count[3] or count[1]) if count[3] or not count[2] else None
            return int(count[1]), high, count[0]
        return None

    def _primary(self, end: int, depth: int, follows_item: bool) -> Item:
        token = self.tokens[self.position]
        if token.kind is Kind.UNCLOSED:
            problem = unclosed(token)
            raise _Broken(problem.message, token, problem.replacement)
        if token.kind is Kind.PUNCTUATION:
            return self._bracketed(end, depth) or self._punctuation(end, follows_item)
        self.position += 1
        item = atoms.read_atom(token, self.notation)
        return self._range_from(item, end) or item

    def _range_from(self, first: Item, end: int) -> Item | None:
        sign = _RANGE_SIGN.match(self.source, first.end)
        if sign is None:
            return None
        index = self.position + len(sign[0].strip())
        if index >= end or self.tokens[index].kind not in OPERANDS:
            return None
        last = self.tokens[index]
        if "-" in sign[0] and (last.kind is Kind.WORD or not isinstance(first, Literal)):
            return None
        found = atoms.range_between(first, atoms.read_atom(last, self.notation), self.source)
        if found:
            self.position = index + 1
        return found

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
            raise _Broken(f"This `{token.text}` closes nothing.", token, "")
        pair = self.pairs.get(index)
        if pair is None or pair.close >= end:
            closer = CLOSERS[token.text]
            raise _Broken(f"This `{token.text}` is never closed: expected `{closer}`.", token)
        start, stop = token.start, self.tokens[pair.close].end
        if item := self._unparsed(index, pair.close):
            self.position = pair.close + 1
            return item
        self.position += 1
        alternatives = self._alternatives(pair.close, token.end, depth + 1)
        self.position = pair.close + 1
        group = Group(alternatives, token.text + CLOSERS[token.text], start=start, end=stop)
        if token.text == "[":
            return self._class_of(group) or Repeat(group, 0, 1, start=start, end=stop)
        if token.text == "{" and self.notation.braces == "repeat":
            return Repeat(group, 0, None, start=start, end=stop)
        return group

    def _unparsed(self, index: int, close: int) -> Item | None:
        """Brackets that hold no grammar: `<<external>>`, LBNF's `[List]`, the class `[ab]`."""
        token = self.tokens[index]
        start, stop = token.start, self.tokens[close].end
        if token.text == "<<":
            return self._opaque(start, stop)
        if token.text != "[" or close == index + 1 or stop - start > 400:
            return None
        text = self.source[start:stop]
        if self.family == "lbnf":
            return atoms.name_at(text, start, self.notation)
        if self.notation.brackets == "class":
            if re.match(
                r"\[(?:\w+ --? |[A-Za-z][a-z]{5}\w*[^\w\]])", text
            ):  # A set made from a rule.
                return self._opaque(start, stop)
            if re.fullmatch(r"""\[[^\s"'<]+\]""", text):
                return atoms.characters(class_ranges(text), text, start)
        return None

    def _class_of(self, group: Group) -> Item | None:
        """`['a'-'z' 'A'-'Z']` is meant as a class, not as an option."""
        items = [item for alternative in group.alternatives for item in alternative.items]
        quoted_ranges = [
            item for item in items if isinstance(item, Chars) and item.text[0] in "\"'"
        ]
        if not quoted_ranges or not all(map(atoms.ranges_of, items)):
            return None
        ranges = merged(span for item in items for span in atoms.ranges_of(item))
        return atoms.characters(ranges, self.source[group.start : group.end], group.start)

    def _punctuation(self, end: int, follows_item: bool) -> Item:
        tokens, index = self.tokens, self.position
        token = tokens[index]
        stop = index + 1
        is_operator = token.text in POSTFIXES and self.notation.postfix == "operator"
        if is_operator and not follows_item and stop < end and self._starts_operand(stop):
            message = f"`{token.text}` has nothing before it to repeat. If a terminal, quote it."
            raise _Broken(message, token, f'"{token.text}"')
        if self.quoted and self.source.startswith("::=", token.start):
            message = "`::=` inside a rule. Start each rule on its own line, or quote a terminal."
            raise _Broken(message, token._replace(text="::="))
        glued = stop < end and not tokens[stop].gap
        if token.text == "|":
            stop += 1
        elif (
            token.text in _SIGILS
            and glued
            and tokens[stop].kind is Kind.WORD
            and (token.gap or not index)
        ):
            stop += not self.notation.run_together
        elif token.text in _JOINING and (token.text == "." or not self.notation.run_together):
            operators = POSTFIXES if self.notation.postfix == "operator" else ()
            while stop < end and not tokens[stop].gap and tokens[stop].text in _JOINING:
                if tokens[stop].text in operators:
                    break
                stop += 1
        self.position = stop
        text = self.source[token.start : tokens[stop - 1].end]
        repeated = stop < end and tokens[stop].text in POSTFIXES and self.quoted
        if text == "." and (self.family in ("peg", "gocc") or repeated):
            return Chars(ANY_CHARACTER, text, start=token.start, end=token.end)
        return Literal(text, text, start=token.start, end=token.start + len(text))
