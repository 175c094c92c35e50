"""Parse an input with the LL(k) parser at the least k that works, or else with Earley's.

Where choice is ordered, a packrat parser decides.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import Literal

from grammar_ls.analysis.budget import TRIED_K, Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.decisions import DecisionTable, Looped
from grammar_ls.analysis.derivations.trees import ParseTree, assembled
from grammar_ls.analysis.lexing.build import build_scanner, terminal_names
from grammar_ls.analysis.lexing.lexemes import MAX_RESCANS, Lexeme, TooManyRescans
from grammar_ls.analysis.lexing.regexes import RegexLexer
from grammar_ls.analysis.ll.clashes import LookaheadSearch
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.loops import Chained
from grammar_ls.analysis.run.dynamic import DynamicChart
from grammar_ls.analysis.run.earley import Earley
from grammar_ls.analysis.run.inputs import Encoder, Run
from grammar_ls.analysis.run.packrat import Packrat, Predicate
from grammar_ls.analysis.run.predictive import Predictive
from grammar_ls.analysis.run.steps import Step, replayed
from grammar_ls.analysis.sets import Sets
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.lazy import cached_property
from grammar_ls.refusal import Refusal

PARSE_STEPS = 3_000_000  # More are earned with each token.
_STEPS_TO_CHOOSE = 1_000_000

Method = Literal["predictive", "earley", "packrat"]


@dataclass(frozen=True)
class Obstacle:
    """Why the LL(k) parser cannot be used. With `unknown`, the search for k ran out of budget."""

    kind: Literal["left-recursion", "conflict", "unknown"]
    nonterminal: int  # May be a helper.
    alternatives: tuple[int, ...] = ()  # For a conflict, some that clash at the largest k.


@dataclass(frozen=True)
class Rejection:
    position: int  # The first token that cannot go on from those before it.
    found: Lexeme | None  # That token, which may match no terminal. None is the end of input.
    expected: tuple[str | None, ...]  # By name. None, the end of input, is last.
    is_chained: bool = False  # It is an operator that may not follow the one before.


@dataclass(frozen=True)
class Parse:
    parser: "Parser" = field(repr=False)
    accepted: bool | None  # None if the budget ran out.
    method: Method
    lexemes: Sequence[Lexeme] = ()
    choices: Sequence[int] = ()  # The alternatives of the leftmost derivation.
    rejection: Rejection | None = None
    ambiguous: bool | None = False  # None if no second derivation was looked for.
    other_choices: Sequence[int] = ()  # That second one.

    @property
    def k(self) -> int | None:
        return self.parser.k if self.method == "predictive" else None

    def replay(self) -> Iterator[Step]:
        """Of a rejected input, as far as the LL(k) parser got."""
        parser, lexemes = self.parser, self.lexemes

        def matches(terminal: int, position: int) -> bool:
            return position < len(lexemes) and parser.names[terminal] in lexemes[position].kinds

        if self.accepted or (self.rejection and self.k):
            last: Literal["accept", "reject"] = "accept" if self.accepted else "reject"
            yield from replayed(parser.cfg, parser.start, self.choices, matches, last)

    @property
    def other(self) -> "Parse | None":
        """The same input with its second derivation."""
        return replace(self, choices=self.other_choices) if self.other_choices else None

    @cached_property
    def tree(self) -> ParseTree | None:
        """With its helpers."""
        derivation = (
            ParseTree(step.stack.top, text=self.lexemes[step.position].text)
            if step.alternative is None
            else (step.stack.top, step.alternative)
            for step in self.replay()
            if step.stack
        )
        return assembled(self.parser.cfg, derivation) if self.accepted else None


class Parser:
    """A parser for one start symbol. Only the rules that it derives matter."""

    def __init__(
        self,
        sets: Sets,
        start: int,
        max_k: int = TRIED_K,
        checkpoint: Checkpoint = uninterrupted,
        rules: LexerRules | None = None,
        predicates: Mapping[int, Predicate] | None = None,
        looped: Looped | None = None,
    ) -> None:
        """With `predicates`, which are by helper, choice is ordered. Raises `Refusal`."""
        self.cfg, self.start, self._checkpoint = sets.cfg, start, checkpoint
        self.rules = rules or LexerRules()
        written = sets
        self._loops, self._preferred = looped or DecisionTable(sets).looped(())
        sets = self._loops.sets
        grammar = Canonical(sets, checkpoint, starts=[start])
        # No production leads to what a predicate looks for, so that is made a root.
        while tested := [
            predicate.tested
            for helper, predicate in (predicates or {}).items()
            if helper in grammar.number and predicate.tested not in grammar.number
        ]:
            roots = [grammar.original[root] for root in grammar.roots]
            grammar = Canonical(sets, checkpoint, starts=[*roots, *tested])
        self._grammar = grammar
        self.looped = [head for head in self._loops.of if head in grammar.number]
        self.names = terminal_names(sets.cfg, grammar.original_terminals)
        self.scanner = build_scanner(grammar, self.rules, self.names)
        self._encoder = Encoder(grammar, self.names)
        self._packrat: Packrat | None = None
        self._predictive: Predictive | None = None
        self.obstacle: Obstacle | None = None
        if predicates is not None and sets.left_recursive.keys().isdisjoint(grammar.original):
            self._packrat = Packrat(grammar, predicates)
        else:
            matcher = Matcher(grammar)
            budget = Budget(_STEPS_TO_CHOOSE, checkpoint)
            # A loop counts as left recursion, since the steps shown are in the written rules.
            found = _lookaheads(written, matcher, self._preferred, max_k, budget)
            self.obstacle = found if isinstance(found, Obstacle) else None
            self._predictive = None if isinstance(found, Obstacle) else Predictive(matcher, found)
        self.k = self._predictive.k if self._predictive else None
        self.method: Method = "packrat" if self._packrat else "predictive" if self.k else "earley"

    @cached_property
    def _earley(self) -> Earley:
        return Earley(self._grammar, self._preferred)

    def parse(self, text: str, steps: int = PARSE_STEPS, *, derives: bool = True) -> Parse:
        """Any reading of the text that is accepted counts. `derives=False` saves memory."""
        results = []
        try:
            for lexemes in self.scanner.readings(text, self._checkpoint):
                budget = Budget(steps, self._checkpoint)
                results.append(self._run(lexemes, budget, derives))
                if results[-1].accepted:
                    break
            else:
                # Lark's parser may also take a token that is not the best match.
                if isinstance(self.scanner, RegexLexer) and not self.scanner.indenter:
                    budget = Budget(steps, self._checkpoint)
                    chart = DynamicChart(self._earley, self.scanner, self._encoder, budget)
                    results.append(self._result(*chart.read(text), "earley", None))
        except OutOfBudget:
            results.append(Parse(self, None, self.method))
        except TooManyRescans:
            raise Refusal(
                "The input is not parsed: long attempts at a token keep failing, so the lexer "
                f"would read it more than {MAX_RESCANS} times over."
            ) from None
        return max(results, key=_progress)

    def _run(self, lexemes: Sequence[Lexeme], budget: Budget, derives: bool) -> Parse:
        tokens, method = self._encoder.encoded(lexemes), self.method
        first = self._packrat or self._predictive
        # Only a derivation shows whether operators follow each other that must not.
        derives = derives or any(
            not b.chains for loop in self._loops.of.values() for b in loop.bindings
        )
        run = first.parse(tokens, budget) if first else None
        # The table tells `INT` from `NUMBER`, but a lexeme such as `1` can be both.
        if run is None or (run.stuck and self.k and any(t.tokens.bit_count() > 1 for t in tokens)):
            general = self._earley.parse(tokens, budget, derives=derives)
            reached = run.stuck.position if run and run.stuck else -1
            if not general.stuck or general.stuck.position > reached:
                run, method = general, "earley"
        assert run
        is_known = derives or method != "earley"
        return self._result(lexemes, run, method, bool(run.other) if is_known else None)

    def _result(
        self, lexemes: Sequence[Lexeme], run: Run, method: Method, ambiguous: bool | None
    ) -> Parse:
        if run.stuck is None:
            return self._derived(lexemes, run, method, ambiguous)
        position, expected = run.stuck
        # An implied token, such as `EOF` or `INDENT`, has no text to point at.
        found = next((each for each in islice(lexemes, position, None) if each.text), None)
        rejection = Rejection(position, found, self._grammar.alphabet.described(expected))
        return Parse(self, False, method, lexemes, run.choices, rejection)

    def _derived(
        self, lexemes: Sequence[Lexeme], run: Run, method: Method, ambiguous: bool | None
    ) -> Parse:
        """Puts derivations back in the user's rules. One that chains a `%nonassoc` is dropped."""
        restored = []
        for choices in [run.choices, *filter(None, [run.other])]:
            try:
                restored.append(self._loops.restored(self.start, choices))
            except Chained as chained:
                at = chained.position
        if not restored:
            rejection = Rejection(at, lexemes[at], (), is_chained=True)
            return Parse(self, False, method, lexemes, rejection=rejection)
        other = restored[1] if len(restored) > 1 else ()
        ambiguous = ambiguous and bool(other)
        return Parse(self, True, method, lexemes, restored[0], None, ambiguous, other)


def best_parse(parsers: Iterable[Parser], text: str, *, derives: bool = True) -> Parse:
    """From the first parser that accepts, or else the one that gets furthest."""
    results = []
    for parser in parsers:
        results.append(parser.parse(text, derives=derives))
        if results[-1].accepted:
            break
    return max(results, key=_progress)


def _progress(result: Parse) -> tuple[int, int]:
    """Acceptance is best. A rejection only stands if no other attempt is undecided."""
    if result.rejection is None:
        return 2 if result.accepted else 1, 0
    found = result.rejection.found
    return (0, found.start) if found else (0, 1 << 62)


def _lookaheads(
    sets: Sets, matcher: Matcher, preferred: Collection[int], max_k: int, budget: Budget
) -> dict[int, int] | Obstacle:
    """The k of each decision that needs more than one token, or the obstacle nearest the start."""
    grammar = matcher.grammar
    for original in grammar.original:
        if original in sets.left_recursive:
            return Obstacle("left-recursion", original)
    # FOLLOW sets, and so the known conflicts, only hold for the grammar's own start symbols.
    conflicts_are_known = grammar.original[0] in sets.cfg.starts
    lookaheads = {}
    for head, original in enumerate(grammar.original):
        if original in preferred or (conflicts_are_known and original not in sets.conflicts):
            continue
        decision = LookaheadSearch(matcher, head, budget)
        try:
            k = decision.least_k(tuple(grammar.bodies[head]), max_k)
            if k is None:
                return Obstacle("conflict", original, decision.conflicts(max_k)[0])
        except OutOfBudget:
            return Obstacle("unknown", original)
        if k > 1:
            lookaheads[head] = k
    return lookaheads
