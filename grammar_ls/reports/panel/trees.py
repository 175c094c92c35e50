"""The nodes that the panel draws, and two trees of one input with their differences."""

from collections.abc import Mapping, Sequence, Set

from grammar_ls.analysis.ambiguity.tree_differences import extents_of
from grammar_ls.analysis.derivations.trees import ParseTree, walk
from grammar_ls.ide.display import shortened, show_nonterminal, show_token
from grammar_ls.ide.productions import Production
from grammar_ls.reports.panel.context import Data, PanelContext

_MAX_NODES = 600


def drawn_node(context: PanelContext, label: str, parent: int, rule: Production | None) -> Data:
    kind = {"kind": "rule", "at": context.at(rule.span)} if rule else {"kind": "token"}
    return {"label": shortened(label), "parent": parent, **kind}


def empty_node(parent: int) -> Data:
    return {"label": "ε", "parent": parent, "kind": "empty"}


def tree_pair(context: PanelContext, trees: Sequence[ParseTree]) -> list[list[Data]]:
    """Empty if they are too large to draw."""
    if any(sum(node is not None for node in walk(tree)) > _MAX_NODES for tree in trees):
        return []
    extents = [extents_of(tree, context.checkpoint) for tree in trees]
    one, other = ({(extent, node.alternative) for node, extent in e.items()} for e in extents)
    return [_nodes(context, tree, e, one ^ other) for tree, e in zip(trees, extents, strict=True)]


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
                nodes.append(empty_node(index))
        elif node.alternative is None:
            nodes.append(drawn_node(context, show_token(node.text), parents[-1], None))
        else:
            label = show_nonterminal(context.grammar, node.symbol)
            production = context.productions.production(node.symbol, node.alternative)
            mark = {"differs": True} if (extents[node], node.alternative) in differing else {}
            nodes.append(drawn_node(context, label, parents[-1], production) | mark)
            parents.append(len(nodes) - 1)
    return nodes
