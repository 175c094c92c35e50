"""The nondeterministic automaton of a lexer that takes the longest match, as ANTLR's does.

Unlike a pattern it keeps the order of choices, on which non-greedy loops depend, and can nest.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import lru_cache
from itertools import chain

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.lexer_rules import Machine, Outcome, State
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.stated import StatedTokens
from grammar_ls.ranges import (
    ANY_CHARACTER,
    CharRanges,
    complement,
    in_either_case,
    merged,
    ranges_of,
)
from grammar_ls.syntax.declarations import Comment
from grammar_ls.syntax.nodes import (
    Alternative,
    Command,
    Group,
    Item,
    Literal,
    Name,
    Repeat,
    Rule,
    Wildcard,
)

_END_OF_TEXT: CharRanges = ((-1, -1),)
_SKIP = (Command("skip"),)


@lru_cache(maxsize=4)
def machine_of(tokens: StatedTokens) -> Machine:
    built = _Builder(tokens)
    end = tokens.named(tokens.matching.end_token)
    return Machine(built.states, built.outcomes, dict(built.modes), end)


class _Builder:
    def __init__(self, tokens: StatedTokens) -> None:
        self.states = [State("return")]
        self.outcomes: list[Outcome] = []
        self.modes: dict[str, list[int]] = defaultdict(list)
        self._tokens, self._folds = tokens, tokens.ignores_case
        self._called: dict[str, int] = {}
        self._pending: list[str] = []
        starts = self.modes[""]
        starts += self._skipped()
        for item in (item for item in tokens.unnamed if item not in tokens.aliases):
            starts.append(self._item(item, self._accept(tokens.terminal(item), ())))
        for rule in sorted(
            tokens.rules.values(), key=lambda r: -r.token.priority if r.token else 0
        ):
            if rule.token and not rule.token.is_fragment:
                self.modes[rule.token.mode].append(self._token(rule))
        for name in self._pending:
            rule = tokens.parts[name]
            self._folds = tokens.folds(rule)
            self.states[self._called[name]] = State("split", (self._choice(rule.alternatives, 0),))

    def _new(self, kind: str, *targets: int, ranges: CharRanges = ()) -> int:
        self.states.append(State(kind, targets, ranges))
        return len(self.states) - 1

    def _accept(
        self, terminal: Terminal | None, commands: tuple[Command, ...], back: int = 0
    ) -> int:
        types = [self._tokens.named(c.argument) for c in commands if c.name == "type"]
        self.outcomes.append(Outcome(types[-1] if types else terminal, commands, back))
        return self._new("accept", len(self.outcomes) - 1)

    def _skipped(self) -> list[int]:
        tokens, done = self._tokens, self._accept(None, _SKIP)
        starts = [self._choice(skip.alternatives, done) for skip in tokens.skips]
        starts.append(
            self._new("match", done, ranges=ranges_of(tokens.matching.skipped_characters))
        )
        for comment in (each for each in tokens.declarations if isinstance(each, Comment)):
            start, loop = self._new("split"), self._new("lazy")
            inside = [self._new("call", start, loop)] if comment.nests else []
            inside.append(self._new("match", loop, ranges=ANY_CHARACTER))
            closers = self._choice([comment.closer], 0), self._new("match", 0, ranges=_END_OF_TEXT)
            self.states[loop] = State("lazy", (*closers, *inside))
            self.states[start] = State("split", (self._choice([comment.opener], loop),))
            starts.append(self._new("call", start, done))
        return starts

    def _token(self, rule: Rule) -> int:
        assert rule.token
        terminal, context = self._tokens.named(rule.head.name), rule.token.context
        self._folds = self._tokens.folds(rule)
        back = _length(self._tokens.patterns.of_item(context)) if context else 0
        entries = []
        for index, body in enumerate(rule.alternatives):
            commands = rule.token.commands[index] if rule.token.commands else ()
            if context and back and body.start <= context.start < body.end:
                after = self._item(context, self._accept(terminal, commands, back))
            else:
                after = self._accept(terminal, commands)
            entries.append(self._choice([body], after))
        return self._new("split", *entries)

    def _choice(self, bodies: Sequence[Alternative], after: int) -> int:
        entries = []
        for body in bodies:
            state = after
            for item in reversed(body.items):
                state = self._item(item, state)
            entries.append(state)
        return entries[0] if len(entries) == 1 else self._new("split", *entries)

    def _item(self, item: Item, after: int) -> int:
        tokens = self._tokens
        if isinstance(item, Literal):
            for char in reversed(item.value):
                after = self._new("match", after, ranges=self._folded(ranges_of(char)))
            return after
        if isinstance(item, Repeat):
            return self._repeat(item, after)
        if isinstance(item, Group):
            return self._choice(item.alternatives, after)
        if isinstance(item, Name) and item.name == tokens.matching.end_token:
            return self._new("match", after, ranges=_END_OF_TEXT)
        if isinstance(item, Name) and item.name in tokens.parts:
            if item.name not in self._called:
                self._called[item.name] = self._new("split")
                self._pending.append(item.name)
            return self._new("call", self._called[item.name], after)
        if isinstance(item, Wildcard):
            members = (tokens.patterns.of_item(operand).ranges for operand in item.operands)
            ranges = complement(self._folded(merged(chain.from_iterable(members))))
        else:
            ranges = self._folded(tokens.patterns.of_item(item).ranges)
        return self._new("match", after, ranges=ranges)

    def _folded(self, ranges: CharRanges) -> CharRanges:
        return in_either_case(ranges) if self._folds else ranges

    def _repeat(self, repeat: Repeat, after: int) -> int:
        decision = self._new("split")
        body = self._item(repeat.item, after if repeat.high == 1 else decision)
        greedy, lazy = State("split", (body, after)), State("lazy", (after, body))
        self.states[decision] = greedy if repeat.is_greedy else lazy
        return body if repeat.low else decision


def _length(pattern: Pattern) -> int:
    """Of a fixed number of characters; else 0."""
    parts = pattern.parts if pattern.kind == "sequence" else (pattern,)
    return len(parts) if all(part.ranges for part in parts) else 0
