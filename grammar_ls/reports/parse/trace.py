"""A parse for people: labelled steps, the leftmost derivation, the tree, and any rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint, uninterrupted
from grammar_ls.analysis.derivations.trees import ParseTree, spliced
from grammar_ls.analysis.lexing.lexemes import Lexeme
from grammar_ls.analysis.run.parser import Method, Parse, Rejection
from grammar_ls.analysis.run.steps import Action
from grammar_ls.ide.caveats import caveats
from grammar_ls.ide.config.preferences import PREFER
from grammar_ls.ide.display import shortened, show_token
from grammar_ls.ide.model import require_rules
from grammar_ls.ide.obstacles import Obstruction, describe_obstacle
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.productions import Production, Productions
from grammar_ls.ide.rejections import hint_for, show_rejection
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.reports.rule_names import deriving_rule
from grammar_ls.syntax.format import LexerMode
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Lines

# How much of a stack, an input or a sentential form one step shows. All of it would be quadratic.
WINDOW = 50
MAX_DETAILED = 250_000  # Steps, or characters. Past it, the steps and the tree are left out.

_METHODS = {"earley": "Earley's parser", "packrat": "the packrat parser, with ordered choice"}


class Step(NamedTuple):
    stack: tuple[str, ...]  # Top first, up to WINDOW symbols.
    depth: int  # Of the whole stack.
    position: int  # The remaining input starts at this token.
    action: Action
    production: Production | None  # What `expand` applies.
    text: str  # The action in words.


class Node(NamedTuple):
    """A node of the tree. Nodes are listed in preorder, and EBNF operators make none."""

    label: str
    parent: int | None  # An index in the list.
    depth: int
    production: Production | None  # None for a token.
    token: int | None  # An index in `Trace.tokens`; None for a rule.
    step: int | None  # The index of the step that adds it, if there are steps.


class Form(NamedTuple):
    """A sentential form, and the production that led to it. `…` stands for symbols cut off."""

    production: Production | None
    symbols: tuple[str, ...]


class Rejected(NamedTuple):
    position: int  # The first token that cannot go on from those before it.
    span: Span  # In the input.
    found: str | None  # None is the end of input, here and in `expected`.
    expected: tuple[str | None, ...]
    message: str
    line: int  # From 1, as is the column.
    column: int
    hint: str | None


class Ambiguity(NamedTuple):
    """The part of an input at which two of its trees differ."""

    message: str
    span: Span  # In the input.
    trees: tuple[str, str]  # In brackets.
    subtrees: tuple[ParseTree, ParseTree]
    position: int  # Of their first token.


@dataclass(frozen=True)
class Trace:
    input: str
    accepted: bool | None  # None if the budget ran out.
    start: str
    lexer: LexerMode
    method: Method
    k: int | None  # None unless the LL(k) parser ran. No other has steps.
    conflict: Obstruction | None
    tokens: Sequence[Lexeme]
    steps: Sequence[Step]
    nodes: Sequence[Node]  # Of a rejected input, as far as the LL(k) parser got.
    rejection: Rejected | None
    caveats: Sequence[str]
    ambiguous: bool | None
    ambiguity: Ambiguity | None

    @property
    def has_tree(self) -> bool:
        return bool(self.accepted and self.nodes)

    @property
    def productions(self) -> list[Production] | None:
        """The leftmost derivation."""
        return [n.production for n in self.nodes if n.production] if self.has_tree else None

    @property
    def error_span(self) -> Span | None:
        """What to mark in the input. What is missing belongs after the last text, not below it."""
        if self.rejection and self.rejection.span.start == len(self.input):
            end = len(self.input.rstrip("\r\n"))
            return Span(end, end)
        return self.rejection.span if self.rejection else None

    @property
    def summary(self) -> str:
        if self.rejection:
            return self.rejection.message
        if self.accepted is None:
            return "Unknown: the parser ran out of budget."
        parser = _METHODS.get(self.method, f"the LL({self.k}) parser")
        return f"Accepted by {parser}{', with more than one tree' * bool(self.ambiguous)}."

    def derivation(self) -> Iterator[Form]:
        if not self.has_tree:
            return
        children: list[list[str]] = [[] for _ in self.nodes]
        for node in self.nodes[1:]:
            children[node.parent or 0].append(node.label)
        matched: list[str] = []
        pending = [self.start]
        yield Form(None, (self.start,))
        for node, body in zip(self.nodes, children, strict=True):
            label = pending.pop()
            if node.production is None:
                matched.append(label)
                continue
            pending += reversed(body)
            before = ["…"] * (len(matched) > WINDOW) + matched[-WINDOW:]
            after = pending[-WINDOW:][::-1] + ["…"] * (len(pending) > WINDOW)
            yield Form(node.production, (*before, *after))


def trace(
    snapshot: Snapshot,
    text: str,
    checkpoint: Checkpoint = uninterrupted,
    max_steps: int = MAX_DETAILED,
    *,
    compares_trees: bool = True,
    start: str | None = None,
    listed_steps: int | None = None,
) -> Trace:
    """A parse of more than `max_steps` shows no steps and no tree.

    `start` takes the place of the start symbols. Only the first `listed_steps` are worded.
    """
    require_rules(snapshot)
    parsers = Parsers(snapshot, checkpoint, [_start_rule(snapshot, start)] if start else ())
    is_short = len(text) <= MAX_DETAILED
    result = parsers.parse_typed(text, derives=is_short)
    size = len(result.lexemes) + len(result.choices)
    is_detailed = is_short and max_steps > 0 and size <= max_steps
    productions, obstacle = Productions(snapshot, checkpoint), result.parser.obstacle
    notes = caveats(snapshot, result.method)
    if max_steps and not is_detailed:
        where = " `--format json` has them." * (is_short and size <= MAX_DETAILED)
        notes.append(f"The steps and the tree of so long an input are left out.{where}")
    if result.rejection and parsers.is_lost(text):
        notes.append(f"The grammar derives this input, but `{PREFER}` loses it.")
    elif result.accepted and any(
        head in snapshot.decisions.by_precedence for head in result.parser.looped
    ):
        notes.append(f"Operators are grouped by {snapshot.grammar.precedence.title}.")
    steps = _steps(productions, result, checkpoint) if is_detailed and result.k else ()
    return Trace(
        text,
        result.accepted,
        productions.symbol(result.parser.start),
        parsers.rules.mode,
        result.method,
        result.k,
        describe_obstacle(productions, obstacle, parsers.max_k) if obstacle else None,
        result.lexemes,
        list(islice(steps, listed_steps)),
        _nodes(productions, result, checkpoint) if is_detailed else [],
        _rejected(snapshot, result, result.rejection, text) if result.rejection else None,
        notes,
        result.ambiguous,
        _ambiguity(result, text, checkpoint) if compares_trees else None,
    )


def _start_rule(snapshot: Snapshot, name: str) -> int:
    grammar, rule = snapshot.grammar, deriving_rule(snapshot, name)
    if not grammar.has_decision(grammar.name_of(rule)):
        raise Refusal(f"A parse cannot start at `{shortened(name)}`, which is no parser rule.")
    return rule


def _ambiguity(result: Parse, text: str, checkpoint: Checkpoint) -> Ambiguity | None:
    if not (result.other and result.tree and (second := result.other.tree)):
        return None
    from grammar_ls.analysis.ambiguity.tree_differences import contrasted, parting

    cfg = result.parser.cfg
    one, other, low, high = parting(cfg, result.tree, second, checkpoint)
    subtrees = spliced(cfg, one, checkpoint), spliced(cfg, other, checkpoint)
    trees = contrasted(cfg, *subtrees, checkpoint)
    if trees[0] == trees[1]:  # They differ only in how EBNF operators share the tokens.
        subtrees, trees = (one, other), contrasted(cfg, one, other, checkpoint)
    start = result.lexemes[low].start if low < len(result.lexemes) else len(text)
    span = Span(start, result.lexemes[high - 1].end if low < high else start)
    line, column = (number + 1 for number in Lines.of(text).position(start))
    shown = shortened(text[span.start : span.end]) or "ε"
    message = (
        f"The input is ambiguous: `{shown}`, at line {line}, "
        f"column {column}, has two trees as `{cfg.names[one.symbol]}`."
    )
    return Ambiguity(message, span, trees, subtrees, low)


def _steps(productions: Productions, result: Parse, checkpoint: Checkpoint) -> Iterator[Step]:
    alternatives = productions.snapshot.sets.cfg.alternatives
    labels: dict[int, str] = {}
    depth = 1
    for step in result.replay():
        checkpoint()
        symbols = list(islice(step.stack or (), WINDOW))
        labels.update((new, productions.symbol(new)) for new in set(symbols).difference(labels))
        production, pushed = None, 0
        text: str = step.action
        if step.alternative is not None:
            production = productions.production(symbols[0], step.alternative)
            pushed = len(alternatives[symbols[0]][step.alternative])
            text = f"{production.label}. {shortened(production.text, 120)}"
        elif step.action == "match":
            text = f"match {show_token(result.lexemes[step.position].text)}"
        stack = tuple(map(labels.__getitem__, symbols))
        yield Step(stack, depth, step.position, step.action, production, text)
        depth += pushed - 1


def _nodes(productions: Productions, result: Parse, checkpoint: Checkpoint) -> list[Node]:
    cfg = productions.snapshot.sets.cfg
    taken = (step for step in result.replay() if step.action in ("expand", "match"))
    moves = ((step.stack.top, step.alternative) for step in taken if step.stack)
    nodes: list[Node] = []
    parents: list[int | None] = [None]  # For each symbol on the stack.
    position = 0
    for index, (symbol, alternative) in enumerate(moves):
        checkpoint()
        parent, step = parents.pop(), index if result.k else None
        depth = 0 if parent is None else nodes[parent].depth + 1
        if alternative is None:
            label = show_token(result.lexemes[position].text)
            nodes.append(Node(label, parent, depth, None, position, step))
            position += 1
            continue
        if not cfg.is_helper(symbol):
            production = productions.production(symbol, alternative)
            nodes.append(Node(production.head, parent, depth, production, None, step))
            parent = len(nodes) - 1
        parents += [parent] * len(cfg.alternatives[symbol][alternative])
    return nodes


def _rejected(snapshot: Snapshot, result: Parse, rejection: Rejection, text: str) -> Rejected:
    lexeme, grammar = rejection.found, snapshot.grammar
    span = Span(lexeme.start, lexeme.end) if lexeme else Span(len(text), len(text))
    line, column = (number + 1 for number in Lines.of(text).position(span.start))
    place = f"line {line}, column {column}"
    if grammar.tokens.mode == "symbols":
        place = f"token {rejection.position + 1}" + f" ({place})" * ("\n" in text.strip())
    return Rejected(
        rejection.position,
        span,
        lexeme.text if lexeme else None,
        rejection.expected,
        f"Rejected at {place}: {show_rejection(grammar, rejection, limit=12)}.",
        line,
        column,
        hint_for(grammar, text, result),
    )
