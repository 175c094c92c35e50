"""Parses inputs as a snapshot's grammar means them: with its lexer, and its kind of choice."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.decisions import DecisionTable
from grammar_ls.analysis.loops import Chained
from grammar_ls.analysis.run.backtracking import Backtracking
from grammar_ls.analysis.run.nearest_match import Policy, pick
from grammar_ls.analysis.run.packrat import Predicate
from grammar_ls.analysis.run.parser import PARSE_STEPS, Parse, Parser, best_parse
from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.grammar.tokens.find_lexer import lexer_rules
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.lazy import cached_property
from grammar_ls.syntax.nodes import Lookahead


class Parsers:
    """One for each start symbol, made when it is first needed. Parsing can raise `Refusal`."""

    def __init__(
        self,
        snapshot: Snapshot,
        checkpoint: Checkpoint = uninterrupted,
        starts: Sequence[int] = (),
        decisions: DecisionTable | None = None,
    ) -> None:
        """`decisions` take the place of the snapshot's own."""
        self._snapshot, self._decisions = snapshot, decisions or snapshot.decisions
        self._preferred = self._decisions.by_preference(checkpoint)
        self._sets, self._checkpoint = snapshot.sets, checkpoint
        self._starts = starts or snapshot.sets.cfg.starts
        self.max_k = snapshot.settings.max_k
        self._grammar, self._predicates = snapshot.grammar, _predicates(snapshot.grammar)
        self._made: dict[int, Parser] = {}

    @cached_property
    def rules(self) -> LexerRules:
        return lexer_rules(self._grammar)

    def parser(self, start: int) -> Parser:
        if start not in self._made:
            self._made[start] = Parser(
                self._sets,
                start,
                self.max_k,
                self._checkpoint,
                self.rules,
                self._predicates,
                self._decisions.looped(self._preferred),
            )
        return self._made[start]

    def parse(self, text: str, *, derives: bool = True) -> Parse:
        result = best_parse(map(self.parser, self._starts), text, derives=derives)
        if result.accepted is False and self._lenient:
            other = self._lenient.parse(text, derives=derives)
            return other if other.accepted else result
        if result.other_choices and self._policy:
            with suppress(OutOfBudget, Chained):
                return self._nearest_first(result, self._policy)
        return result

    @cached_property
    def _policy(self) -> Policy | None:
        """How the format's own tool, or the generated parser, picks among trees."""
        if self._decisions.takes_longest:
            return Policy(by_length=True)
        if find_lazy := self._decisions.find_lazy:
            return Policy(by_length=False, lazy=find_lazy())
        return None

    def _nearest_first(self, result: Parse, policy: Policy) -> Parse:
        """With that tree first, or alone if declared precedence rules out all others."""
        parser = result.parser
        loops, preferred = self._decisions.looped(self._preferred, everywhere=True)
        derived = closure([parser.start], loops.sets.cfg.links.children.__getitem__)
        if not derived.isdisjoint(loops.sets.left_recursive):
            return result
        bits = {name: 1 << ~terminal for terminal, name in parser.names.items()}
        tokens = [sum(bits.get(kind, 0) for kind in each.kinds) for each in result.lexemes]
        budget = Budget(PARSE_STEPS, self._checkpoint)
        picked = pick(Backtracking(loops.sets, preferred), parser.start, tokens, policy, budget)
        if picked is None:
            return result
        choices = loops.restored(parser.start, picked.choices)
        shifts = self._decisions.shifts
        if picked.forks and all(viable in shifts.get(head, ()) for head, viable in picked.forks):
            return replace(result, choices=choices, ambiguous=False, other_choices=())
        other = result.other_choices if choices == result.choices else result.choices
        return replace(result, choices=choices, other_choices=other)

    @cached_property
    def _lenient(self) -> "Parsers | None":
        """An `ignore=` comment chooses among trees, but must not lose a sentence."""
        return self._with(replace(self._decisions, ignored=())) if self._decisions.ignored else None

    def is_lost(self, text: str) -> bool:
        """Whether a rejected text would be accepted but for the preferences."""
        plain = self._with(replace(self._decisions, preferences={}, ignored=()))
        return bool(plain and plain.parse(text, derives=False).accepted)

    def _with(self, decisions: DecisionTable) -> "Parsers | None":
        """None if they would parse as these do."""
        other = Parsers(self._snapshot, self._checkpoint, self._starts, decisions)
        return other if other._preferred != self._preferred else None

    def splits(self, text: str) -> Iterator[tuple[str, ...]]:
        """The ways in which a text is cut into lexemes."""
        for parser in map(self.parser, self._starts):
            for lexemes in parser.scanner.readings(text, self._checkpoint):
                yield tuple(lexeme.text for lexeme in lexemes)

    def parse_typed(self, text: str, *, derives: bool = True) -> Parse:
        """A lone ε is the empty input, as in a grammar, unless it is accepted as a token."""
        result = self.parse(text, derives=derives)
        return self.parse("") if text.strip() == "ε" and not result.accepted else result


def _predicates(grammar: Grammar) -> dict[int, Predicate] | None:
    if not grammar.has_ordered_choice:
        return None
    return {
        helper: Predicate(origin.tested, origin.node.sign == "&")
        for helper, origin in enumerate(grammar.origins)
        if origin and origin.tested is not None and isinstance(origin.node, Lookahead)
    }
