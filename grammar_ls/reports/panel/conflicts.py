"""Conflicts with their examples, and the two trees of an ambiguity."""

from collections import defaultdict
from collections.abc import Mapping, Set
from typing import NamedTuple

from grammar_ls.analysis.ambiguity.tree_differences import extents_of
from grammar_ls.analysis.derivations.trees import ParseTree, leaves, walk
from grammar_ls.ide.diagnostics.explanations import known_diagnostics
from grammar_ls.ide.display import shortened, show_nonterminal, show_sentence, show_token
from grammar_ls.ide.findings import Diagnostic, Finding
from grammar_ls.ide.status import CAUSES
from grammar_ls.reports.panel.context import Data, PanelContext

_MAX_CONFLICTS = 20  # Of one rule.
_MAX_RELATED = 4
_MAX_NODES = 600


class _Card(NamedTuple):
    cause: Diagnostic
    ambiguous: Finding | None


def conflicts_by_rule(context: PanelContext) -> dict[str, list[_Card]]:
    """What is known so far, in source order. This starts no search."""
    diagnostics = known_diagnostics(context.snapshot)
    witnessed = {d.finding.conflict: d.finding for d in diagnostics if d.finding.witness}
    caused = {d.finding.conflict for d in diagnostics if d.code in CAUSES}
    found = defaultdict(list)
    for diagnostic in diagnostics:
        finding = diagnostic.finding
        # An ambiguity goes with the left recursion or common prefix that it comes from, if any.
        if finding.code in CAUSES or (finding.witness and finding.conflict not in caused):
            found[finding.rule or ""].append(_Card(diagnostic, witnessed.get(finding.conflict)))
    return dict(found)


def conflict_cards(context: PanelContext, conflicts: list[_Card]) -> Data:
    cards = [_card(context, conflict) for conflict in conflicts[:_MAX_CONFLICTS]]
    return {"conflicts": cards, "more": len(conflicts) - len(cards)}


def _card(context: PanelContext, conflict: _Card) -> Data:
    finding, tree = conflict.cause.finding, context.snapshot.tree
    return {
        "code": finding.code,
        "lines": [] if finding.witness else finding.message.split("\n"),
        "at": context.at(conflict.cause.span),
        "related": [
            {"text": text, "at": context.at(place.span(tree))}
            for place, text in finding.related[:_MAX_RELATED]
        ],
        "ambiguity": conflict.ambiguous and _ambiguity(context, conflict.ambiguous),
    }


def _size(tree: ParseTree) -> int:
    return sum(node is not None for node in walk(tree))


def _ambiguity(context: PanelContext, finding: Finding) -> Data:
    assert finding.witness
    text, trees = finding.message.partition("\n")[0], finding.witness.subtrees
    if (part := leaves(trees[0])) != finding.witness.sentence:
        text += f" They differ within `{show_sentence(context.grammar, part)}`."
    if max(map(_size, trees)) > _MAX_NODES:
        return {"text": f"{text} They are too large to draw.", "trees": []}
    extents = [extents_of(tree, context.checkpoint) for tree in trees]
    one, other = ({(extent, node.alternative) for node, extent in e.items()} for e in extents)
    drawn = [_nodes(context, tree, e, one ^ other) for tree, e in zip(trees, extents, strict=True)]
    return {"text": text, "trees": drawn}


def _nodes(
    context: PanelContext,
    tree: ParseTree,
    extents: Mapping[ParseTree, object],
    differing: Set[object],
) -> list[Data]:
    """In preorder. A node differs if the other tree has none with its production and tokens."""
    nodes: list[Data] = []
    parents = [-1]
    for node in walk(tree, context.checkpoint):
        if node is None:
            if (index := parents.pop()) == len(nodes) - 1:
                nodes.append({"label": "ε", "parent": index, "kind": "empty"})
        elif node.alternative is None:
            label = shortened(show_token(node.text))
            nodes.append({"label": label, "parent": parents[-1], "kind": "token"})
        else:
            label = shortened(show_nonterminal(context.grammar, node.symbol))
            at = context.at(context.productions.production(node.symbol, node.alternative).span)
            mark = {"differs": True} if (extents[node], node.alternative) in differing else {}
            nodes.append({"label": label, "parent": parents[-1], "kind": "rule", "at": at, **mark})
            parents.append(len(nodes) - 1)
    return nodes
