"""A parse, with its tokens and its tree placed in the input, and its first steps."""

from grammar_ls.ide.display import printable, shortened, show_token
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.panel.trees import drawn_node, empty_node, tree_pair
from grammar_ls.reports.parse.trace import Ambiguity, Step, Trace, trace
from grammar_ls.text.edits import Span
from grammar_ls.text.lines import Lines

_MAX_STEPS = 3000
_MAX_STACK = 12
_MAX_PLACED = 50_000  # Tokens.
_MAX_TREE = 200_000  # Tokens and productions.


def traced(context: PanelContext, text: str, start: str | None = None) -> Data:
    found = trace(
        context.snapshot, text, context.checkpoint, _MAX_TREE, start=start, listed_steps=_MAX_STEPS
    )
    lines, rejection = Lines.of(text), found.rejection
    about_steps, ambiguity = _about_steps(found), found.ambiguity
    about_trees = [ambiguity.message, *ambiguity.trees] if ambiguity else []
    notes = [rejection and rejection.hint, *about_trees, about_steps, *found.caveats]
    return {
        "input": text,
        "accepted": found.accepted,
        "summary": found.summary,
        "notes": [note for note in notes if note],
        "hint": rejection and rejection.hint,
        "caveats": found.caveats,
        "tokens": [shortened(show_token(token.text)) for token in found.tokens],
        **_placed_tokens(context, found, lines),
        "rejectedAt": rejection.position if rejection else None,
        "error": found.error_span and context.range_in(lines, found.error_span),
        "ambiguity": ambiguity and _ambiguity(context, ambiguity, lines),
        "tree": _tree(context, found),
        "steps": [_step(context, step) for step in found.steps],
        "stepsNote": about_steps,
        "nodes": _nodes(context, found),
    }


def _about_steps(found: Trace) -> str:
    if found.conflict:
        return f"{found.conflict.message} So there is no table to step through."
    if found.steps and found.steps[-1].action not in ("accept", "reject"):
        return f"Only the first {_MAX_STEPS:,} steps are shown. `grammar-ls parse` has all."
    return ""


def _placed_tokens(context: PanelContext, found: Trace, lines: Lines) -> Data:
    ranges, kinds = [], []
    for token in found.tokens[:_MAX_PLACED]:
        context.checkpoint()
        ranges.append(context.range_in(lines, Span(token.start, token.end)))
        kinds.append(shortened(printable(", ".join(sorted(token.kinds)))))
    return {"ranges": ranges, "kinds": kinds}


def _ambiguity(context: PanelContext, found: Ambiguity, lines: Lines) -> Data:
    return {
        "text": found.message,
        "at": context.range_in(lines, found.span),
        "position": found.position,
        "trees": tree_pair(context, found.subtrees),
        "bracketed": found.trees,
    }


def _tree(context: PanelContext, found: Trace) -> Data:
    """The whole tree in preorder, as lists of numbers: a program has many thousands of nodes."""
    indexes: dict[str, int] = {}
    productions: list[Data] = []
    nodes = []
    for node in found.nodes:
        if (production := node.production) and production.label not in indexes:
            indexes[production.label] = len(productions)
            at, is_empty = context.at(production.span), production.body == "ε"
            productions.append({"label": shortened(node.label), "at": at, "empty": is_empty})
        nodes.append(indexes[production.label] if production else -1)
    parents = [-1 if node.parent is None else node.parent for node in found.nodes]
    return {"productions": productions, "nodes": nodes, "parents": parents}


def _step(context: PanelContext, step: Step) -> Data:
    return {
        "stack": step.stack[:_MAX_STACK],
        "depth": step.depth,
        "position": step.position,
        "text": step.text,
        **({"at": context.at(step.production.span)} if step.production else {}),
    }


def _nodes(context: PanelContext, found: Trace) -> list[Data]:
    nodes: list[Data] = []
    empties: list[Data] = []  # Only children, so they may come last.
    parents = {node.parent for node in found.nodes}
    for index, node in enumerate(found.nodes[:_MAX_STEPS]):
        parent, step = -1 if node.parent is None else node.parent, node.step or 0
        nodes.append(drawn_node(context, node.label, parent, node.production) | {"step": step})
        # In a rejected input, a rule may lack children only because the parser stopped there.
        is_finished = node.production and (found.accepted or node.production.body == "ε")
        if is_finished and index not in parents:
            empties.append(empty_node(index) | {"step": step})
    return nodes + empties
