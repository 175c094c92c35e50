"""Parses a chunk into a block: its rule, any syntax errors, and the prose after it."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from grammar_ls.syntax.declarations import Declaration
from grammar_ls.syntax.example_comments import Example, examples_in
from grammar_ls.syntax.nodes import Name, Node, Problem, Rule
from grammar_ls.syntax.notation import Notation
from grammar_ls.syntax.parse.doubts import Doubt, doubts_in, skipped_rules
from grammar_ls.syntax.parse.pragmas import Pragmas, borrowed_pragmas
from grammar_ls.syntax.parse.rules import parse_rule
from grammar_ls.syntax.scan.chunks import Chunk
from grammar_ls.syntax.scan.extent import rule_end, stray_problem
from grammar_ls.syntax.scan.tokens import Token
from grammar_ls.text.edits import Edit, apply_edits


@dataclass(slots=True, eq=False)
class Block:
    """A rule and what follows it. Blocks are compared by identity, which edits elsewhere keep."""

    chunk: Chunk
    votes: tuple[object, ...]  # Kept for the detector, which alone reads them.
    rules: tuple[Rule, ...]  # The written rule, if any, then those that pragmas imply.
    problems: tuple[Problem, ...]
    prose: Node | None  # Text after the rule that is skipped.
    starts: tuple[Name, ...]  # Start symbols that a pragma declares.
    examples: tuple[Example, ...]
    doubts: tuple[Doubt, ...]
    declarations: tuple[Declaration, ...] = ()
    mentions: tuple[Name, ...] = ()  # Names in the declarations.
    arguments: tuple[Edit, ...] = ()  # In an instance of a template, what replaces each parameter.

    def written(self, start: int, end: int) -> str:
        return self.text[start:end]

    def shown(self, start: int, end: int) -> str:
        """The text between two offsets, with any arguments in place and without comments."""
        first, last = (bisect_left(self.comments, at, key=lambda c: c.start) for at in (start, end))
        gone = (Edit(each.start, min(each.end, end), " ") for each in self.comments[first:last])
        inside = [*(edit for edit in self.arguments if start <= edit.start < end), *gone]
        edits = [Edit(low - start, high - start, text) for low, high, text in inside]
        return apply_edits(self.text[start:end], edits) if edits else self.text[start:end]

    @property
    def written_rule(self) -> Rule | None:
        return self.rules[0] if self.chunk.body else None

    @property
    def text(self) -> str:
        return self.chunk.text

    @property
    def comments(self) -> tuple[Token, ...]:
        return self.chunk.comments

    def is_broken(self, rule: Rule) -> bool:
        return any(rule.start <= problem.start <= rule.end for problem in self.problems)


@dataclass(frozen=True)
class ParserHooks:
    """What a format adds to the parser. An `int` is the index of the token after the rule."""

    pragmas: Callable[[Chunk, int, Notation], Pragmas] = borrowed_pragmas  # Below the rule.
    finish_rule: Callable[[Chunk, Rule, Notation], Rule] | None = None
    problems: Callable[[Chunk, int], Iterable[Problem]] = lambda *_: ()  # What it forbids.


def parse_block(
    chunk: Chunk, votes: tuple[object, ...], notation: Notation, hooks: ParserHooks
) -> Block:
    end = rule_end(chunk, notation)
    problems: list[Problem] = []
    rule = parse_rule(chunk, end, notation, problems) if chunk.body else None
    if rule and hooks.finish_rule:
        rule = hooks.finish_rule(chunk, rule, notation)
    tokens, rules = chunk.tokens, (rule,) if rule else ()
    problems = problems or list(hooks.problems(chunk, end))
    examples = tuple(examples_in(chunk.comments)) if chunk.comments else ()
    doubts = tuple(doubts_in(chunk, rule, notation)) if rule and not problems else ()
    if end == len(tokens):
        return Block(chunk, votes, rules, tuple(problems), None, (), examples, doubts)
    prose = Node(start=tokens[end].start, end=tokens[-1].end)
    stray = stray_problem(chunk, notation, end)
    if stray and all(problem.start != stray.start for problem in problems):
        problems.append(stray)
    doubts += tuple(
        d for d in skipped_rules(chunk, end, notation) if not stray or d.start != stray.start
    )
    said = hooks.pragmas(chunk, end, notation)
    return Block(
        chunk,
        votes,
        (*rules, *said.rules),
        tuple(problems),
        prose,
        said.starts,
        examples,
        doubts + said.doubts,
        said.declarations,
    )
