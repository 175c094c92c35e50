"""Conflicts, ranked by what the user must do about each."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Literal, NamedTuple, get_args
from weakref import WeakKeyDictionary

from grammar_ls.ide.assists.conflict_fixes import conflict_fixes, has_rewrite, is_for_ll
from grammar_ls.ide.checks.ambiguous import AMBIGUOUS
from grammar_ls.ide.checks.decisions import LL_CONFLICT
from grammar_ls.ide.checks.lr_conflicts import LR_CONFLICT
from grammar_ls.ide.diagnostics.explanations import is_fully_known, known_diagnostics
from grammar_ls.ide.findings import Code, Diagnostic
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.reports.panel.context import Data, PanelContext
from grammar_ls.text.edits import Span

Kind = Literal["ambiguous", "fixable", "lookahead", "other", "pending"]
KINDS: tuple[Kind, ...] = get_args(Kind)

# The title of each kind, and what it asks of the user.
_WORDING: dict[Kind, tuple[str, str]] = {
    "ambiguous": ("Ambiguous", "An input has two trees. Decide which one you mean."),
    "fixable": ("One-click fix", "A rewrite applies here, and keeps the language."),
    "lookahead": (
        "More lookahead",
        "No rewrite settles it, but a parser that looks further can choose.",
    ),
    "other": ("By hand", "No ambiguity was found, and no rewrite that settles it."),
    "pending": ("Not yet ranked", "The search for ambiguities and fixes is under way."),
}
_MAX_TRIED = 1000  # Conflicts whose rewrites are tried. The others are judged by their code.
_NO_SURE_FIX = (LL_CONFLICT, LR_CONFLICT)

# Trials are shared by the ranking and its pages, and last as long as the snapshot.
_rewritable: WeakKeyDictionary[Snapshot, dict[tuple[Span, Code], bool]] = WeakKeyDictionary()


class Card(NamedTuple):
    """A conflict as the user sees it."""

    cause: Diagnostic
    ambiguous: Diagnostic | None

    @property
    def rule(self) -> str:
        return self.cause.finding.rule or ""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [self.cause, *filter(None, [self.ambiguous])]


def conflicts_by_rule(snapshot: Snapshot) -> dict[str, list[Card]]:
    """What is known so far, in source order. This starts no search."""
    diagnostics = known_diagnostics(snapshot)
    witnessed = {d.finding.conflict: d for d in diagnostics if d.code is AMBIGUOUS}
    caused = {d.finding.conflict for d in diagnostics if d.code.counted_as}
    found = defaultdict(list)
    for diagnostic in diagnostics:
        finding = diagnostic.finding
        if finding.code is LR_CONFLICT:
            if finding.rule is None:  # A wrong `%expect` is listed under the start symbol.
                start = snapshot.grammar.name_of(snapshot.grammar.cfg.starts[0])
                diagnostic = diagnostic._replace(finding=replace(finding, rule=start))
            card = Card(diagnostic, diagnostic if finding.witness else None)
        # An ambiguity goes with the left recursion or common prefix that it comes from, if any.
        elif finding.code.counted_as or (finding.witness and finding.conflict not in caused):
            card = Card(diagnostic, witnessed.get(finding.conflict))
        else:
            continue
        # What does not matter to the chosen method is a hint.
        if is_for_ll(snapshot) or any(each.severity != "hint" for each in card.diagnostics):
            found[card.rule].append(card)
    return dict(found)


def ranked_conflicts(context: PanelContext) -> list[tuple[Kind, Card]]:
    """The most pressing kind first, and within a kind by rule."""
    is_known = is_fully_known(context.snapshot)
    # While the user types, the trials would start over with each key.
    tried = _MAX_TRIED if is_known else 0
    cards = chain.from_iterable(conflicts_by_rule(context.snapshot).values())
    found = [
        (_kind(context, card, is_tried=i < tried) or ("other" if is_known else "pending"), card)
        for i, card in enumerate(cards)
    ]
    return sorted(found, key=lambda each: KINDS.index(each[0]))


def _kind(context: PanelContext, card: Card, *, is_tried: bool) -> Kind | None:
    if card.ambiguous:
        return "ambiguous"
    if _is_rewritable(context, card) if is_tried else card.cause.code not in _NO_SURE_FIX:
        return "fixable"
    return "lookahead" if card.cause.finding.least_k else None


def _is_rewritable(context: PanelContext, card: Card) -> bool:
    known, key = _rewritable.setdefault(context.snapshot, {}), (card.cause.span, card.cause.code)
    if key not in known:
        known[key] = has_rewrite(context.snapshot, card.cause, context.checkpoint)
    return known[key]


def ranking(context: PanelContext) -> Data:
    snapshot, counts = context.snapshot, {kind: Counter[str]() for kind in KINDS}
    for kind, card in ranked_conflicts(context):
        counts[kind][card.rule] += 1
    groups = [
        {"kind": kind, "title": title, "advice": advice, "rules": list(counts[kind].items())}
        for kind, (title, advice) in _WORDING.items()
    ]
    return {"groups": groups, "canMakeLL1": can_make_ll1(snapshot)}


def can_make_ll1(snapshot: Snapshot) -> bool:
    return is_for_ll(snapshot) and not (snapshot.sets.ll1 or snapshot.tree.notation.ordered)


def conflict_list(context: PanelContext, position: Sequence[int] | None = None) -> Data:
    """One line for each conflict. With a position, only for the rule there, with their fixes."""
    snapshot, ranked = context.snapshot, ranked_conflicts(context)
    if position:
        rule = context.rule_at(*position)
        ranked = [(kind, card) for kind, card in ranked if card.rule == rule]
    conflicts = [
        {
            "kind": kind,
            "title": _WORDING[kind][0],
            "rule": card.rule,
            "at": context.at(card.cause.span),
            "message": card.diagnostics[-1].message.partition("\n")[0],
            "k": card.cause.finding.least_k,
            **({"fixes": listed_fixes(context, card)} if position else {}),
        }
        for kind, card in ranked
    ]
    return {"conflicts": conflicts, "canMakeLL1": can_make_ll1(snapshot)}


def listed_fixes(context: PanelContext, card: Card) -> list[Data]:
    fixes = conflict_fixes(context.snapshot, card.diagnostics, context.checkpoint)
    return [{"id": fix.id, "title": fix.action.title} for fix in fixes]
