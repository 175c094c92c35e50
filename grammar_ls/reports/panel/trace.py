"""A parse, for stepping through."""

from grammar_ls.ide.display import shortened, show_token
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.parse.trace import Step, Trace, trace

_MAX_STEPS = 3000
_MAX_STACK = 12


def traced(context: PanelContext, text: str) -> Data:
    found = trace(context.snapshot, text, context.checkpoint)
    notes = list(found.caveats)
    if found.conflict:
        notes.insert(0, f"{found.conflict.message} So there is no table to step through.")
    if found.ambiguity:
        notes[:0] = found.ambiguity.message, *found.ambiguity.trees
    if found.rejection and found.rejection.hint:
        notes.insert(0, found.rejection.hint)
    if max(len(found.steps), len(found.nodes)) > _MAX_STEPS:
        notes.append(f"Only the first {_MAX_STEPS:,} steps are shown. `grammar-ls parse` has all.")
    return {
        "input": text,
        "accepted": found.accepted,
        "summary": found.summary,
        "notes": notes,
        "tokens": [shortened(show_token(token.text)) for token in found.tokens],
        "rejectedAt": found.rejection.position if found.rejection else None,
        "steps": [_step(context, step) for step in found.steps[:_MAX_STEPS]],
        "nodes": _nodes(context, found),
    }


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
        data = {"label": shortened(node.label), "parent": parent, "kind": "token", "step": step}
        if production := node.production:
            data |= {"kind": "rule", "at": context.at(production.span)}
            if index not in parents and (found.accepted or production.body == "ε"):
                empties.append({"label": "ε", "parent": index, "kind": "empty", "step": step})
        nodes.append(data)
    return nodes + empties
