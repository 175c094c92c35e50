"""The plan of a recursive-descent parser: what selects each alternative, or why nothing can."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import compress
from typing import NamedTuple

from grammar_ls.analysis.alphabet import END_TOKEN, Word
from grammar_ls.analysis.budget import Budget, Checkpoint, OutOfBudget, uninterrupted
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.lexing.build import build_scanner, terminal_names
from grammar_ls.analysis.lexing.lexemes import Scanner
from grammar_ls.analysis.ll.clashes import Alternatives, LookaheadSearch
from grammar_ls.analysis.ll.matcher import Matcher
from grammar_ls.analysis.run.parser import Obstacle
from grammar_ls.grammar.cfg import Production
from grammar_ls.grammar.tokens.find_lexer import lexer_rules
from grammar_ls.grammar.tokens.lexer_rules import LexerRules
from grammar_ls.ide.caveats import code_predicates, lexer_loss, predicates, rival_decisions
from grammar_ls.ide.display import listing, quoted_list, shortened, show_sentence, show_token
from grammar_ls.ide.obstacles import describe_obstacle
from grammar_ls.ide.preferences import losses_of
from grammar_ls.ide.productions import Decision, Productions
from grammar_ls.ide.snapshot import Snapshot, require_rules
from grammar_ls.ranges import CharRanges, class_name
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Span

_STEPS = 3_000_000

# The strings of terminals that select an alternative, each as short as it can be. In a string, None
# is the end of input. An alternative that can be empty has none: it is taken when no other is.
Words = list[tuple[str | None, ...]] | None


class Step(NamedTuple):
    symbol: int
    at_least_once: bool = False  # The symbol is a repetition, and takes in the copy before it.
    binding: int = 0  # The symbol is an operand, and takes only operators that bind more tightly.


class Branch(NamedTuple):
    words: Words  # None for the alternative that is taken when no other is.
    steps: Sequence[Step] | None  # None takes the token that chose the branch.
    repeats: bool = False
    binding: int = 0  # Of an operator, to the operand on its left.
    barred: Sequence[str] = ()  # The operators that must not follow.
    # In place of steps, alternatives that are all tried. The one that reads furthest is taken.
    attempts: Sequence[Sequence[Step]] = ()
    follow: Sequence[str | None] = ()  # What an attempt should stop before.


class Part(NamedTuple):
    """Those texts of overlapping tokens that some of them match, and the others do not."""

    needed: Sequence[str]
    barred: Sequence[str]


class Plan(NamedTuple):
    productions: Productions
    k: int
    rules: Sequence[int]  # Those that the start symbols derive, in source order.
    branches: Mapping[int, Sequence[Branch]]  # Of those rules and their operators.
    terminals: Mapping[int, str]  # Names that are all different.
    classes: Mapping[str, CharRanges]
    scanners: Mapping[int, Scanner]  # By start symbol.
    parts: Mapping[str, Part]
    # For a left-recursive rule, what may follow its first part. Each wraps the node so far.
    loops: Mapping[int, Sequence[Branch]]
    follow: Mapping[int, Sequence[str]]  # Of each rule, for recovery.
    notes: Sequence[str]  # Where the parser may not accept all that the grammar derives.

    @property
    def backtracks(self) -> bool:
        return any(branches[-1].attempts for branches in self.branches.values())


def plan_descent(snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted) -> Plan:
    """Raises `Refusal` unless the grammar means what its productions say, and is strong LL(k).

    Direct left recursion is taken as a loop, and precedence and preferences count.
    """
    require_rules(snapshot)
    return _Planner(snapshot, checkpoint).plan()


class _Planner:
    def __init__(self, snapshot: Snapshot, checkpoint: Checkpoint) -> None:
        table = snapshot.decisions
        preferred = table.by_preference(checkpoint)
        longest = table.by_backtracking(checkpoint)
        greedy = table.by_order(checkpoint) - preferred
        self._losses = losses_of(snapshot, preferred | greedy, longest, checkpoint)
        # What the author has not asked for is only taken where it loses nothing.
        self._greedy = {
            head for head in greedy if snapshot.grammar.name_of(head) not in self._losses
        }
        self._loops, self._preferred = table.looped(preferred | self._greedy, everywhere=True)
        self._snapshot, self._sets, self._cfg = snapshot, self._loops.sets, self._loops.sets.cfg
        # With the tokens at fault.
        self._backtracking = {head: self._sets.conflicts[head] for head in longest}
        self._productions = Productions(snapshot, checkpoint)
        self._grammar = Canonical(self._sets, checkpoint, starts=self._cfg.starts)
        self._matcher, self._budget = Matcher(self._grammar), Budget(_STEPS, checkpoint)
        self._max_k = snapshot.settings.max_k
        self._terminals = terminal_names(self._cfg, self._grammar.original_terminals)
        self._parts: dict[str, Part] = {}
        self._symbols = {self._cfg.terminal(t): t for t in self._grammar.original_terminals}
        self._taken = set(self._terminals.values())
        named = ((name, self._cfg.terminal(t).chars) for t, name in self._terminals.items())
        self._classes = {name: chars for name, chars in named if chars}
        self._tokens: dict[int, str | None] = {END_TOKEN: None}

    def plan(self) -> Plan:
        cfg = self._cfg
        written = (
            n for n in self._grammar.original if n < len(self._snapshot.sets.cfg.alternatives)
        )
        heads = sorted(written, key=self._snapshot.grammar.position)
        self._refuse_misreadings(heads)
        for head, tokens in rival_decisions(self._snapshot).items():
            if head not in self._sets.conflicts and head not in self._loops.of:
                self._backtracking[head] = tokens
        decisions = (n for head in heads for n in sorted(self._loops.decisions([head])))
        selectors = {n: self._selectors(n) for n in decisions if n not in self._backtracking}
        branches = {h: self._branches(h, selectors[h]) for h in heads if h in selectors}
        branches |= {head: self._tried(head) for head in heads if head in self._backtracking}
        loops = {}
        for head in filter(self._loops.of.__contains__, heads):
            branches[head], loops[head] = self._loop(head, selectors)
        own = [head for head in heads if not cfg.is_helper(head)]
        rules = lexer_rules(self._snapshot.grammar)
        scanners = {start: self._scanner(start, rules) for start in cfg.starts}
        lexer_losses = dict.fromkeys(filter(None, map(lexer_loss, scanners.values())))
        lengths = (len(w) for row in selectors.values() for words in row for w in words or ())
        return Plan(
            self._productions,
            max(lengths, default=1),
            own,
            branches,
            self._terminals,
            self._classes,
            scanners,
            self._parts,
            loops,
            {rule: self._names(self._snapshot.sets.follow[rule]) for rule in own},
            [*self._notes(heads), *lexer_losses],
        )

    def _notes(self, heads: Sequence[int]) -> Iterator[str]:
        grammar = self._snapshot.grammar
        for rule, sentence in self._losses.items():
            if sentence is not None:
                yield (
                    f"The parser rejects `{show_sentence(grammar, sentence)}`, which the grammar "
                    f"derives, because of how it settles the conflict in `{rule}`."
                )
        if rules := list(dict.fromkeys(grammar.name_of(h) for h in heads if h in self._greedy)):
            yield (
                f"In {quoted_list(rules[:5], total=len(rules))}, the first alternative that fits "
                "the next token wins, as with `prefer=first`. The search found no sentence lost."
            )

    def _names(self, terminals: int) -> list[str]:
        return [
            self._terminals[t] for t in self._cfg.terminals_in(terminals) if t in self._terminals
        ]

    def _loop(
        self, head: int, selectors: Mapping[int, Sequence[Words]]
    ) -> tuple[list[Branch], list[Branch]]:
        """The branches that start a left-recursive rule, and those that may follow again."""
        loop, rows = self._loops.of[head], self._cfg.alternatives
        tails = list(zip(rows[loop.tail], selectors[loop.tail], loop.steps, strict=False))

        def branch(body: Production, words: Words, index: int) -> Branch:
            left, right, chains = loop.bindings[index]
            steps = (
                [*self._steps(body[:-1]), Step(head, binding=right)] if right else self._steps(body)
            )
            rivals = (
                other for other, _, i in tails if loop.bindings[i].left == right and not chains
            )
            barred = [
                name for other in rivals for name in self._names(self._sets.first_of(other)[0])
            ]
            return Branch(words, steps, binding=left, barred=barred)

        bases = zip(rows[loop.operand], selectors[loop.operand], loop.bases, strict=True)
        firsts = [branch(*each) for each in bases if each[1] != []]
        again = [branch(body[:-1], words, index) for body, words, index in tails if words]
        return sorted(firsts, key=lambda each: each.words is None), again

    def _written(self, decision: int) -> tuple[Decision, Sequence[int]]:
        """A decision as the user sees it, with their index of each of its alternatives."""
        loop = self._loops.of.get(self._cfg.owners[decision])
        if loop and decision in loop[:2]:
            indexes = loop.bases if decision == loop.operand else loop.steps
            return self._productions.decision(self._cfg.owners[decision]), indexes
        return self._productions.decision(decision), range(len(self._cfg.alternatives[decision]))

    def _refusal(self, span: Span, cause: str) -> Refusal:
        line = self._snapshot.lines.line_of(span.start) + 1
        return Refusal(f"Cannot generate a parser because of line {line}. {cause}")

    def _refuse_misreadings(self, heads: Sequence[int]) -> None:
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
        for head in filter(self._sets.left_recursive.__contains__, heads):
            obstacle = describe_obstacle(self._productions, Obstacle("left-recursion", head), 0)
            raise self._refusal(obstacle.span, obstacle.message)

    def _fresh(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def _scanner(self, start: int, rules: LexerRules) -> Scanner:
        grammar = Canonical(self._sets, self._budget.checkpoint, starts=[start])
        return build_scanner(grammar, rules, self._terminals)

    def _selectors(self, head: int) -> list[Words]:
        self._budget.checkpoint()
        bodies = self._cfg.alternatives[head]
        if len(bodies) == 1 and not (len(bodies[0]) == 1 and bodies[0][0] < 0):
            return [None]
        firsts = [self._sets.first_of(body) for body in bodies]
        found: list[Words] = [
            None if nullable else [(self._terminals[t],) for t in self._cfg.terminals_in(first)]
            for first, nullable in firsts
        ]
        if head in self._preferred:
            return self._in_order_of_preference(firsts)
        deeper = self._deeper(head) if head in self._sets.conflicts else {}
        for index, words in deeper.items():
            if found[index] is not None:
                named = (tuple(map(self._token, word)) for word in words)
                found[index] = sorted(named, key=lambda word: [(t is None, t) for t in word])
        if self._snapshot.tree.notation.ordered and (deeper or None in found[:-1]):
            decision, _ = self._written(head)
            raise self._refusal(
                decision.span,
                f"Choice is ordered in this notation, and the order matters in `{decision.label}`, "
                "so a parser that chooses by lookahead could accept other inputs.",
            )
        return found

    def _in_order_of_preference(self, firsts: Sequence[tuple[int, bool]]) -> list[Words]:
        """An alternative that is never taken has no words."""
        found: list[Words] = []
        claimed = 0
        for first, nullable in firsts:
            is_default = nullable and None not in found
            found.append(
                None if is_default else [(name,) for name in self._names(first & ~claimed)]
            )
            claimed |= first
        return found

    def _tried(self, head: int) -> list[Branch]:
        """The alternatives that clash share a branch. It comes last, since it may match nothing."""
        bodies, clash = self._cfg.alternatives[head], self._backtracking[head]
        firsts = [self._sets.first_of(body) for body in bodies]
        tried = [nullable or bool(first & clash) for first, nullable in firsts]
        words: list[Words] = [
            [] if is_tried else [(name,) for name in self._names(first)]
            for (first, _), is_tried in zip(firsts, tried, strict=True)
        ]
        repeats = self._is_loop(head)
        attempts = [self._steps(body[:-1] if repeats else body) for body in compress(bodies, tried)]
        after = self._sets.follow[head] | self._sets.first[head] * repeats
        follow = [*self._names(after), *[None] * (after & 1)]
        return [
            *self._branches(head, words),
            Branch(None, [], repeats, attempts=attempts, follow=follow),
        ]

    def _is_loop(self, head: int) -> bool:
        """A state of a regex may also lead to itself, but it has other ways out."""
        ends = {body[-1:] for body in self._cfg.alternatives[head]}
        return self._cfg.is_helper(head) and ends == {(head,), ()}

    def _branches(self, head: int, selectors: Sequence[Words]) -> list[Branch]:
        branches: list[Branch] = []
        tokens: dict[bool, list[tuple[str | None, ...]]] = {}
        is_loop = self._is_loop(head)
        for body, words in zip(self._cfg.alternatives[head], selectors, strict=True):
            if words == []:
                continue
            repeats = is_loop and bool(body)
            body = body[:-1] if repeats else body
            is_token = len(body) == 1 and body[0] < 0 and words == [(self._terminals[body[0]],)]
            # Joining them would change their order, which counts where tokens overlap.
            if not is_token or (head in self._preferred and self._cfg.classes):
                branches.append(Branch(words, self._steps(body), repeats))
                continue
            # The alternatives that are a single terminal make one branch.
            if repeats not in tokens:
                branches.append(Branch(tokens.setdefault(repeats, []), None, repeats))
            tokens[repeats] += words or ()
        return sorted(branches, key=lambda branch: branch.words is None)

    def _steps(self, body: Production) -> list[Step]:
        """`x+` is lowered to `x` and a repetition. Where `x` holds operators, write it once."""
        cfg, steps = self._cfg, list[Step]()
        for symbol in body:
            rows = cfg.alternatives[symbol] if symbol >= 0 and cfg.is_helper(symbol) else ()
            if len(rows) == 2 and rows[0][-1:] == (symbol,) and len(rows[0]) > 1:
                once = self._steps(rows[0][:-1])
                is_long = len(once) > 1 or (once[0].symbol >= 0 and cfg.is_helper(once[0].symbol))
                if is_long and steps[-len(once) :] == once and symbol not in self._backtracking:
                    steps[-len(once) :] = [Step(symbol, at_least_once=True)]
                    continue
            steps.append(Step(symbol))
        return steps

    def _deeper(self, head: int) -> dict[int, list[Word]]:
        """The selectors of the alternatives that one token does not tell from the others."""
        decision = LookaheadSearch(
            self._matcher, self._grammar.number[head], self._budget, strong=True
        )
        try:
            k = decision.least_k(tuple(decision.bodies), self._max_k)
            if k is None:
                raise self._conflict(head, decision)
            return decision.selectors(k)
        except OutOfBudget:
            unknown = Obstacle("unknown", self._written(head)[0].nonterminal)
            obstacle = describe_obstacle(self._productions, unknown, 0)
            raise self._refusal(obstacle.span, obstacle.message) from None

    def _conflict(self, head: int, strong: LookaheadSearch) -> Refusal:
        max_k, (written, indexes) = self._max_k, self._written(head)
        group: Alternatives = tuple(strong.bodies)
        clashes = strong.clashes(group, max_k)
        word, rivals = next(
            (clash for clash in clashes if len(clash[0]) == max_k or clash[0][-1] == END_TOKEN),
            ((), group),
        )
        tokens = self._grammar.alphabet.tokens
        shown = " ".join(show_token(None if t == END_TOKEN else tokens[t].name) for t in word)
        bodies = [
            shortened(written.productions[indexes[i]].body) for i in rivals[:5] if i < len(indexes)
        ]
        listed = [f"`{body}`" for body in bodies] + ["its end"] * (rivals[-1] == len(indexes))
        owner = f" in `{written.owner}`" * written.is_operator
        cause = (
            f"The grammar is not strong LL(k) for any k up to {max_k}: `{written.label}`{owner} "
            f"has a conflict between {listing(listed, limit=4, total=len(rivals))}"
            + (f" on `{shown}`." if shown else ".")
        )
        if k := LookaheadSearch(self._matcher, strong.head, self._budget).least_k(group, max_k):
            cause += (
                f" Full LL({k}) resolves it, by where `{written.owner}` is used: "
                "give each use a rule of its own."
            )
        return self._refusal(written.span, cause)

    def _token(self, token: int) -> str | None:
        """A class or a token that overlaps other terminals is split, and a part may need a name."""
        if token not in self._tokens:
            terminal = self._grammar.alphabet.tokens[token]
            if terminal.chars:
                same = (name for name, chars in self._classes.items() if chars == terminal.chars)
                name = next(same, None) or self._fresh(class_name(terminal.chars))
                self._classes[name] = terminal.chars
            elif terminal.pattern:
                name = self._part(token, terminal.name)
            else:
                name = self._terminals[self._symbols[terminal]]
            self._tokens[token] = name
        return self._tokens[token]

    def _part(self, token: int, title: str) -> str:
        names = map(self._terminals.__getitem__, self._grammar.original_terminals)
        matches = dict(zip(names, self._grammar.alphabet.matches, strict=True))
        needed = [name for name, tokens in matches.items() if tokens >> token & 1]
        rivals = [name for name, tokens in matches.items() if tokens & matches[needed[0]]]
        if rivals == needed[:1]:
            return needed[0]
        part = Part(needed, [name for name in rivals if name not in needed] * (len(needed) == 1))
        name = self._fresh(f"{title} alone" if part.barred else title)
        self._parts[name] = part
        return name
