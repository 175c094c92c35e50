"""The nondeterministic automaton of a lexer that takes the longest match, as ANTLR's does.

Unlike a pattern it keeps the order of choices, on which non-greedy loops depend, and can nest.
"""

from collections import defaultdict
from functools import lru_cache

from grammar_ls.grammar.cfg import Terminal
from grammar_ls.grammar.tokens.expressions import (
    Alternation,
    Concatenation,
    Expression,
    Repetition,
    Subtraction,
    Text,
    Use,
)
from grammar_ls.grammar.tokens.lexer_rules import Machine, Outcome, State
from grammar_ls.grammar.tokens.patterns import Pattern
from grammar_ls.grammar.tokens.stated import StatedTokens
from grammar_ls.ranges import ANY_CHARACTER, CharRanges, in_either_case, ranges_of, without
from grammar_ls.syntax.declarations import Comment
from grammar_ls.syntax.nodes import Command, Rule

_RETURN = 0  # The state at the end of a rule that was called.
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
        self._tokens, self._expressions = tokens, tokens.expressions
        self._folds = tokens.ignores_case
        self._called: dict[str, int] = {}
        self._pending: list[str] = []
        starts = self.modes[""]
        starts += self._skipped()
        for item in (item for item in tokens.unnamed if item not in tokens.aliases):
            accept = self._accept(tokens.terminal(item), ())
            starts.append(self._entry(self._expressions.item(item), accept))
        for rule in sorted(
            tokens.rules.values(), key=lambda r: -r.token.priority if r.token else 0
        ):
            if rule.token and not rule.token.is_fragment:
                self.modes[rule.token.mode].append(self._token(rule))
        for name in self._pending:
            self._folds = tokens.folds(tokens.parts[name])
            entry = self._entry(self._expressions.by_rule[name], _RETURN)
            self.states[self._called[name]] = State("split", (entry,))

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
        tokens, choice, done = self._tokens, self._expressions.choice, self._accept(None, _SKIP)
        starts = [self._entry(choice(skip.alternatives), done) for skip in tokens.skips]
        spaces = ranges_of(tokens.matching.skipped_characters)
        starts.append(self._new("match", done, ranges=spaces))
        for comment in (each for each in tokens.declarations if isinstance(each, Comment)):
            start, loop = self._new("split"), self._new("lazy")
            inside = [self._new("call", start, loop)] if comment.nests else []
            inside.append(self._new("match", loop, ranges=ANY_CHARACTER))
            closer = self._entry(choice([comment.closer]), _RETURN)
            unclosed = self._new("match", _RETURN, ranges=_END_OF_TEXT)
            self.states[loop] = State("lazy", (closer, unclosed, *inside))
            self.states[start] = State("split", (self._entry(choice([comment.opener]), loop),))
            starts.append(self._new("call", start, done))
        return starts

    def _token(self, rule: Rule) -> int:
        assert rule.token
        terminal, context = self._tokens.named(rule.head.name), rule.token.context
        self._folds = self._tokens.folds(rule)
        entries = []
        options = self._expressions.of_rule(rule).parts
        for index, body in enumerate(rule.alternatives):
            commands = rule.token.commands[index] if rule.token.commands else ()
            has_context = context and body.start <= context.start < body.end
            ahead = self._expressions.item(context) if context and has_context else None
            if ahead and (back := _length(ahead.pattern)):
                after = self._entry(ahead, self._accept(terminal, commands, back))
            else:
                after = self._accept(terminal, commands)
            entries.append(self._entry(options[index], after))
        return self._new("split", *entries)

    def _entry(self, expression: Expression, after: int) -> int:
        """The state from which an expression is matched. It leads on to `after`."""
        match expression:
            case Text(value=value):
                for char in reversed(value):
                    after = self._new("match", after, ranges=self._folded(ranges_of(char)))
                return after
            case Concatenation(parts=parts):
                for part in reversed(parts):
                    after = self._entry(part, after)
                return after
            case Alternation(parts=parts):
                entries = [self._entry(part, after) for part in parts]
                return entries[0] if len(entries) == 1 else self._new("split", *entries)
            case Repetition():
                return self._loop(expression, after)
            case Use(rule=name) if name == self._tokens.matching.end_token:
                ranges = _END_OF_TEXT
            case Use(rule=name) if name in self._expressions.by_rule:
                if name not in self._called:
                    self._called[name] = self._new("split")
                    self._pending.append(name)
                return self._new("call", self._called[name], after)
            case Subtraction(kept=kept, removed=removed):  # `~'a'` leaves out an `A` too.
                ranges = without(self._folded(kept.pattern.ranges), self._folded(removed.ranges))
            case _:
                ranges = self._folded(expression.pattern.ranges)
        return self._new("match", after, ranges=ranges)

    def _folded(self, ranges: CharRanges) -> CharRanges:
        return in_either_case(ranges) if self._folds else ranges

    def _loop(self, repetition: Repetition, after: int) -> int:
        decision = self._new("split")
        body = self._entry(repetition.part, after if repetition.high == 1 else decision)
        greedy, lazy = State("split", (body, after)), State("lazy", (after, body))
        self.states[decision] = greedy if repetition.is_greedy else lazy
        return body if repetition.low else decision


def _length(pattern: Pattern) -> int:
    """Of a fixed number of characters; else 0."""
    parts = pattern.parts if pattern.kind == "sequence" else (pattern,)
    return len(parts) if all(part.ranges for part in parts) else 0
