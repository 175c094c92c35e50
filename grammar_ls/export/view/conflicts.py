"""Conflicts with their examples, and the two trees of an ambiguity."""

from collections import defaultdict
from typing import NamedTuple

from grammar_ls.analysis.trees import Tree, leaves, walk
from grammar_ls.export.view.picture import Data, Picture
from grammar_ls.ide.diagnostics.explanations import known_diagnostics
from grammar_ls.ide.diagnostics.findings import Diagnostic, Finding
from grammar_ls.ide.display import shortened, show_nonterminal, show_token, show_tokens
from grammar_ls.ide.status import CAUSES

_MAX_CONFLICTS = 20  # Of one rule.
_MAX_RELATED = 4
_MAX_NODES = 600


class Conflict(NamedTuple):
    cause: Diagnostic
    ambiguous: Finding | None


def conflicts_by_rule(picture: Picture) -> dict[str, list[Conflict]]:
    """What is known so far, in source order. This starts no search."""
    diagnostics = known_diagnostics(picture.snapshot)
    witnessed = {d.finding.decision: d.finding for d in diagnostics if d.finding.witness}
    caused = {d.finding.decision for d in diagnostics if d.code in CAUSES}
    found = defaultdict(list)
    for diagnostic in diagnostics:
        finding = diagnostic.finding
        # An ambiguity goes with the left recursion or common prefix that it comes from, if any.
        if finding.code in CAUSES or (finding.witness and finding.decision not in caused):
            found[finding.rule or ""].append(Conflict(diagnostic, witnessed.get(finding.decision)))
    return dict(found)


def conflict_cards(picture: Picture, conflicts: list[Conflict]) -> Data:
    cards = [_card(picture, conflict) for conflict in conflicts[:_MAX_CONFLICTS]]
    return {"conflicts": cards, "more": len(conflicts) - len(cards)}


def _card(picture: Picture, conflict: Conflict) -> Data:
    finding, tree = conflict.cause.finding, picture.snapshot.tree
    return {
        "code": finding.code,
        "lines": [] if finding.witness else finding.message.split("\n"),
        "at": picture.at(conflict.cause.span),
        "related": [
            {"text": text, "at": picture.at(place.span(tree))}
            for place, text in finding.related[:_MAX_RELATED]
        ],
        "ambiguity": conflict.ambiguous and _ambiguity(picture, conflict.ambiguous),
    }


def _size(tree: Tree) -> int:
    return sum(node is not None for node in walk(tree))


def _ambiguity(picture: Picture, finding: Finding) -> Data:
    assert finding.witness
    text, trees = finding.message.partition("\n")[0], finding.witness.subtrees
    if (part := leaves(trees[0])) != finding.witness.sentence:
        text += f" They differ within `{show_tokens(part)}`."
    if max(map(_size, trees)) > _MAX_NODES:
        return {"text": f"{text} They are too large to draw.", "trees": []}
    (one, in_one), (other, in_other) = (_nodes(picture, tree) for tree in trees)
    for own, others in ((in_one, in_other), (in_other, in_one)):
        for key in own.keys() - others.keys():
            own[key]["differs"] = True
    return {"text": text, "trees": [one, other]}


def _nodes(picture: Picture, tree: Tree) -> tuple[list[Data], dict[object, Data]]:
    """The nodes in preorder, and those of rules by their production and the tokens they cover."""
    nodes: list[Data] = []
    by_extent: dict[object, Data] = {}
    entered: list[tuple[int, Tree, int]] = []
    position = 0
    for node in walk(tree, picture.checkpoint):
        parent = entered[-1][0] if entered else -1
        if node is None:
            index, rule, start = entered.pop()
            by_extent[rule.symbol, rule.alternative, start, position] = nodes[index]
            if not rule.children:
                nodes.append({"label": "ε", "parent": index, "kind": "empty"})
        elif node.alternative is None:
            label = shortened(show_token(node.text))
            nodes.append({"label": label, "parent": parent, "kind": "token"})
            position += 1
        else:
            entered.append((len(nodes), node, position))
            label = show_nonterminal(picture.grammar, node.symbol)
            at = picture.at(picture.productions.production(node.symbol, node.alternative).span)
            nodes.append({"label": shortened(label), "parent": parent, "kind": "rule", "at": at})
    return nodes, by_extent
