"""The spelling of a rule that describes a regular language."""

import re
from collections.abc import Mapping, Sequence

from grammar_ls.grammar.graph import components
from grammar_ls.grammar.tokens import outlines, patterns
from grammar_ls.grammar.tokens.automata import matches
from grammar_ls.grammar.tokens.clues import (
    has_characters,
    is_comment_name,
    is_described,
    is_space_name,
    said_in_comment,
    stock_of_rule,
)
from grammar_ls.grammar.tokens.outlines import Shape
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.prose import is_about_characters, read_name, read_opaque
from grammar_ls.grammar.tokens.recursion import solved
from grammar_ls.grammar.tokens.skipping import CLOSERS, LINE_OPENERS, comment_pattern, up_to
from grammar_ls.grammar.tokens.spelling import (
    ItemSpeller,
    Spelling,
    joined,
    of_pattern,
    of_stock,
    vague,
)
from grammar_ls.grammar.tokens.stock import Stock
from grammar_ls.lazy import lazy_regex
from grammar_ls.syntax.nodes import Alternative, Literal, Name, Opaque
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.tree import Definition

MAX_RULES = 100  # That one token is made of.
_NUMBER_NAME = lazy_regex(r"int|num|float|real|dec|lit|const|sign|digit|double", re.IGNORECASE)


class Speller:
    """`known` has the rules that are regular. Each rests only on those that it leads to."""

    def __init__(
        self,
        notation: Notation,
        definitions: Mapping[str, Sequence[Definition]],
        uses: Mapping[str, frozenset[str]],
        known: dict[str, Spelling],
    ) -> None:
        self._definitions, self._uses = definitions, uses
        self.items = ItemSpeller(notation, definitions, self._of_use)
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

    def _of_use(self, name: str) -> Spelling | None:
        if name in self._variables:
            return Spelling(self._variables[name], self._variables[name])
        known = self.known.get(name) if self._variables else self.rule(name)
        return known and known._replace(outline=outlines.outline_of_use(known.outline))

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
            spelling = joined(bodies, pattern, outline)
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
            spelled: Spelling | None = of_pattern(said) if said else vague(text)
        elif said := said_in_comment(self._definitions[name]):
            spelled = of_pattern(said)
        else:
            spelled = self.items.of_choice(self._alternatives(name))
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
            return of_pattern(said)._replace(unclear=spelled.unclear)
        if not (stock and (spelled.is_vague or _is_boundless(stock, spelled))):
            return spelled
        marks = {"word": "aa", "number": "00"}.get(stock.sort)
        outline = patterns.text(marks) if marks else of_stock(stock).outline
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


def _is_boundless(stock: Stock, spelling: Spelling) -> bool:
    """An identifier that is said to be made of "characters" is not meant to take in the file."""
    return stock.sort == "word" and matches(spelling.pattern, "a b;\n(c)")
