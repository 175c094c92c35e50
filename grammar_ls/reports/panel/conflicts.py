"""The card of a conflict: its example, the two trees of an ambiguity, and its fixes."""

from collections import Counter, defaultdict

from grammar_ls.analysis.derivations.trees import leaves
from grammar_ls.ide.display import show_sentence
from grammar_ls.ide.findings import Finding
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.reports.panel.ranking import Card, Kind, listed_fixes, ranked_conflicts
from grammar_ls.reports.panel.trees import tree_pair

_MAX_CONFLICTS = 20  # Of one kind in one rule.
_MAX_RELATED = 4


def ranked_by_rule(context: PanelContext) -> dict[str, list[tuple[Kind, Card]]]:
    found = defaultdict(list)
    for kind, card in ranked_conflicts(context):
        found[card.rule].append((kind, card))
    return dict(found)


def conflict_cards(context: PanelContext, conflicts: list[tuple[Kind, Card]]) -> Data:
    cards, seen = [], Counter[Kind]()
    for kind, card in conflicts:
        seen[kind] += 1
        if seen[kind] <= _MAX_CONFLICTS:
            cards.append(_card(context, kind, card))
    return {"conflicts": cards, "more": len(conflicts) - len(cards)}


def _card(context: PanelContext, kind: Kind, card: Card) -> Data:
    finding, snapshot = card.cause.finding, context.snapshot
    return {
        "kind": kind,
        "code": finding.code.name,
        "k": finding.least_k,
        "lines": _remarks(finding)[:-1] if finding.witness else finding.message.split("\n"),
        "at": context.at(card.cause.span),
        "related": [
            {"text": text, "at": context.at(place.span(snapshot.tree))}
            for place, text in finding.related[:_MAX_RELATED]
        ],
        "ambiguity": card.ambiguous and _ambiguity(context, card.ambiguous.finding),
        "fixes": listed_fixes(context, card),
    }


def _remarks(finding: Finding) -> list[str]:
    """The lines of a message, without its trees in brackets. The last one introduces those."""
    return [line for line in finding.message.split("\n") if not line.startswith(" ")]


def _ambiguity(context: PanelContext, finding: Finding) -> Data:
    assert finding.witness
    text, trees = _remarks(finding)[-1], finding.witness.subtrees
    if (part := leaves(trees[0])) != finding.witness.sentence:
        text += f" They differ within `{show_sentence(context.grammar, part)}`."
    drawn = tree_pair(context, trees)
    return {"text": text if drawn else f"{text} They are too large to draw.", "trees": drawn}
