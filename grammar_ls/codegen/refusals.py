"""Why no parser can be generated, in terms of the rules as they are written."""

from collections.abc import Sequence

from grammar_ls.analysis.alphabet import END_TOKEN
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.ll.clashes import LookaheadSearch
from grammar_ls.analysis.loops import Loops
from grammar_ls.analysis.run.parser import Obstacle
from grammar_ls.ide.caveats import code_predicates, predicates
from grammar_ls.ide.display import listing, shortened, show_token
from grammar_ls.ide.obstacles import describe_obstacle
from grammar_ls.ide.productions import Decision, Productions
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Span


class Refusals:
    def __init__(self, productions: Productions, loops: Loops) -> None:
        self._snapshot, self._productions, self._loops = productions.snapshot, productions, loops
        self.max_k = self._snapshot.settings.max_k

    def check_meaning(self, heads: Sequence[int]) -> None:
        """Refuses a grammar that says more than its productions, or is still left-recursive."""
        snapshot, derived = self._snapshot, set(heads)
        errors = [
            (snapshot.tree.span(block, problem), problem.message)
            for block in snapshot.grammar.noted_blocks
            for problem in block.problems
            if not problem.is_typo  # A mistyped `::=` leaves no doubt about the rule.
        ]
        if errors:
            span, message = min(errors)
            raise self._refusal(span, f"There is a syntax error: {message}")
        for block, problem in snapshot.tree.linked.bad_imports:
            raise self._refusal(snapshot.tree.span(block, problem), problem.message)
        for (block, rule), code in code_predicates(snapshot):
            cause = f"`{rule.head.text}` has a predicate, whose code a generated parser cannot run."
            raise self._refusal(snapshot.tree.span(block, code), cause)
        for helper in filter(derived.__contains__, predicates(snapshot)):
            found = self._productions.decision(helper)
            cause = f"`{found.label}` in `{found.owner}` is a predicate, which is not supported."
            raise self._refusal(found.span, cause)
        for head in filter(self._loops.sets.left_recursive.__contains__, heads):
            raise self._obstacle(Obstacle("left-recursion", head))

    def check_unordered(self, head: int) -> None:
        """For a decision in which the order of the alternatives would matter."""
        if self._snapshot.tree.notation.ordered:
            decision, _ = self._written(head)
            raise self._refusal(
                decision.span,
                f"Choice is ordered in this notation, and the order matters in `{decision.label}`, "
                "so a parser that chooses by lookahead could accept other inputs.",
            )

    def unknown(self, head: int) -> Refusal:
        return self._obstacle(Obstacle("unknown", self._written(head)[0].nonterminal))

    def conflict(
        self, head: int, grammar: Canonical, strong: LookaheadSearch, full: LookaheadSearch
    ) -> Refusal:
        max_k, (written, indexes) = self.max_k, self._written(head)
        group = tuple(strong.bodies)
        clashes = strong.clashes(group, max_k)
        word, clashing = next(
            (clash for clash in clashes if len(clash[0]) == max_k or clash[0][-1] == END_TOKEN),
            ((), group),
        )
        tokens = grammar.alphabet.tokens
        shown = " ".join(show_token(None if t == END_TOKEN else tokens[t].name) for t in word)
        bodies = [written.productions[indexes[i]].body for i in clashing[:5] if i < len(indexes)]
        listed = [f"`{shortened(body)}`" for body in bodies]
        if clashing[-1] == len(indexes):  # The last alternative of a loop, which leaves it.
            listed.append("its end")
        owner = f" in `{written.owner}`" if written.is_operator else ""
        cause = (
            f"The grammar is not strong LL(k) for any k up to {max_k}: `{written.label}`{owner} "
            f"has a conflict between {listing(listed, limit=4, total=len(clashing))}"
            + (f" on `{shown}`." if shown else ".")
        )
        if k := full.least_k(group, max_k):
            cause += (
                f" Full LL({k}) resolves it, by where `{written.owner}` is used: "
                "give each use a rule of its own."
            )
        return self._refusal(written.span, cause)

    def _written(self, decision: int) -> tuple[Decision, Sequence[int]]:
        """A decision as the user sees it, with their index of each of its alternatives."""
        cfg = self._loops.sets.cfg
        loop = self._loops.of.get(cfg.owners[decision])
        if loop and decision in (loop.operand, loop.tail):
            indexes = loop.bases if decision == loop.operand else loop.steps
            return self._productions.decision(cfg.owners[decision]), indexes
        return self._productions.decision(decision), range(len(cfg.alternatives[decision]))

    def _obstacle(self, obstacle: Obstacle) -> Refusal:
        message, span = describe_obstacle(self._productions, obstacle, self.max_k)
        return self._refusal(span, message)

    def _refusal(self, span: Span, cause: str) -> Refusal:
        line = self._snapshot.lines.line_of(span.start) + 1
        return Refusal(f"Cannot generate a parser because of line {line}. {cause}")
