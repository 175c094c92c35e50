"""A parse for people: labelled steps, the leftmost derivation, the tree, and any rejection."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Literal, NamedTuple

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, uninterrupted
from grammar_ls.analysis.derivations.trees import walk
from grammar_ls.analysis.run.parser import Obstacle, Parse, Rejection, parse
from grammar_ls.analysis.run.predictive import Action
from grammar_ls.analysis.run.splitting import Piece
from grammar_ls.ide.display import quoted_list, shortened, show_rejection, show_token
from grammar_ls.ide.snapshot import Snapshot, require_rules
from grammar_ls.reports.parse.caveats import caveats
from grammar_ls.reports.productions import Production, Productions
from grammar_ls.text.edits import Span

# How much of a stack, an input or a sentential form one step shows. All of it would be quadratic.
WINDOW = 50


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


class Obstruction(NamedTuple):
    """Why Earley's parser ran in place of the LL(k) parser."""

    kind: Literal["left-recursion", "conflict", "unknown"]
    message: str
    span: Span  # In the grammar.


@dataclass(frozen=True)
class Trace:
    input: str
    accepted: bool | None  # None if the budget ran out.
    start: str
    k: int | None  # None if Earley's parser ran, which has no steps.
    conflict: Obstruction | None
    tokens: Sequence[Piece]
    steps: Sequence[Step]
    nodes: Sequence[Node]  # Of a rejected input, as far as the LL(k) parser got.
    rejection: Rejected | None
    caveats: Sequence[str]

    @property
    def productions(self) -> list[Production] | None:
        """The leftmost derivation."""
        return [n.production for n in self.nodes if n.production] if self.accepted else None

    @property
    def summary(self) -> str:
        if self.rejection:
            return self.rejection.message
        if self.accepted is None:
            return "Unknown: the parser ran out of budget."
        return f"Accepted by the LL({self.k}) parser." if self.k else "Accepted by Earley's parser."

    def derivation(self) -> Iterator[Form]:
        if not self.accepted:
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


def trace(snapshot: Snapshot, text: str, checkpoint: Checkpoint = uninterrupted) -> Trace:
    """Parse at the least k that works, or else with Earley's parser."""
    require_rules(snapshot)
    max_k = max(TRIED_K, snapshot.settings.k)
    result = parse(snapshot.sets, text, max_k, checkpoint)
    # A lone ε is the empty input, as in a grammar, unless the grammar accepts it as a token.
    if text.strip() == "ε" and not result.accepted:
        result = parse(snapshot.sets, "", max_k, checkpoint)
    productions = Productions(snapshot, checkpoint)
    return Trace(
        text,
        result.accepted,
        productions.symbol(result.start),
        result.k,
        describe_obstacle(productions, result.obstacle, max_k) if result.obstacle else None,
        result.pieces,
        list(_steps(productions, result, checkpoint)),
        _nodes(productions, result, checkpoint),
        _rejected(result.rejection, text) if result.rejection else None,
        caveats(snapshot),
    )


def describe_obstacle(productions: Productions, obstacle: Obstacle, max_k: int) -> Obstruction:
    decision = productions.decision(obstacle.nonterminal)
    subject = f"`{decision.label}`" + f" in `{decision.owner}`" * decision.is_operator
    if obstacle.kind == "left-recursion":
        cycle = productions.snapshot.sets.left_recursive[obstacle.nonterminal]
        only_operators = all(map(productions.snapshot.sets.cfg.is_helper, cycle))
        fault = "repeats something that can be empty" if only_operators else "is left-recursive"
        message = f"The grammar is not LL(k) for any k: {subject} {fault}."
    elif obstacle.kind == "conflict":
        rivals = [shortened(decision.productions[i].body) for i in obstacle.alternatives[:5]]
        message = (
            f"The grammar is not LL(k) for any k up to {max_k}: {subject} has a conflict "
            f"between {quoted_list(rivals, total=len(obstacle.alternatives))}."
        )
    else:
        message = (
            f"Whether the grammar is LL(k) is unknown: the search ran out of budget on {subject}."
        )
    return Obstruction(obstacle.kind, message, decision.span)


def _steps(productions: Productions, result: Parse, checkpoint: Checkpoint) -> Iterator[Step]:
    alternatives = productions.snapshot.sets.cfg.alternatives
    labels: dict[int, str] = {}
    depth = 1
    for step in result.steps:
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
            text = f"match {show_token(result.pieces[step.position].text)}"
        stack = tuple(map(labels.__getitem__, symbols))
        yield Step(stack, depth, step.position, step.action, production, text)
        depth += pushed - 1


def _nodes(productions: Productions, result: Parse, checkpoint: Checkpoint) -> list[Node]:
    cfg = productions.snapshot.sets.cfg
    if result.steps:
        taken = (s for s in result.steps if s.action in ("expand", "match"))
        moves = [(step.stack.top, step.alternative) for step in taken if step.stack]
    else:
        tree = result.tree
        moves = [(n.symbol, n.alternative) for n in walk(tree, checkpoint) if n] if tree else []
    nodes: list[Node] = []
    parents: list[int | None] = [None]  # For each symbol on the stack.
    position = 0
    for index, (symbol, alternative) in enumerate(moves):
        checkpoint()
        parent, step = parents.pop(), index if result.steps else None
        depth = 0 if parent is None else nodes[parent].depth + 1
        if alternative is None:
            label = show_token(result.pieces[position].text)
            nodes.append(Node(label, parent, depth, None, position, step))
            position += 1
            continue
        if not cfg.is_helper(symbol):
            production = productions.production(symbol, alternative)
            nodes.append(Node(production.head, parent, depth, production, None, step))
            parent = len(nodes) - 1
        parents += [parent] * len(cfg.alternatives[symbol][alternative])
    return nodes


def _rejected(rejection: Rejection, text: str) -> Rejected:
    piece, reason = rejection.found, show_rejection(rejection, limit=12)
    found = piece.text if piece else None
    span = Span(piece.start, piece.end) if piece else Span(len(text), len(text))
    message = f"Rejected at token {rejection.position + 1}: {reason}."
    return Rejected(rejection.position, span, found, rejection.expected, message)
