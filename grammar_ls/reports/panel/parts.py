"""The outline of a grammar, and pages of its rules. The panel asks only for the pages in view."""

import hashlib
import json
from collections.abc import Iterable

from grammar_ls.analysis.derivations.sentences import shortest_sentence
from grammar_ls.ide.diagnostics.explanations import is_fully_known
from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.lookahead_sets import LookaheadSets, Word, show_word
from grammar_ls.ide.status import status
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.conflicts import conflict_cards, ranked_by_rule
from grammar_ls.reports.panel.context import Data, PanelContext, TokenLists
from grammar_ls.reports.panel.diagram import diagram, users_of
from grammar_ls.reports.panel.ranking import conflicts_by_rule
from grammar_ls.reports.panel.table import table_outline, table_rows
from grammar_ls.reports.rule_names import deriving_rule
from grammar_ls.reports.why import SetName, explain, why

# Each part, with the list of the index that it shows.
PARTS = {
    "conflicts": "conflicted",
    "diagrams": "rules",
    "sets": "parserRules",
    "table": "parserRules",
}

_DEEPER_STEPS = 300_000  # For FIRST_k of the rules of one page, and as many for FOLLOW_k.
_MAX_LINKS = 100


def outline(context: PanelContext, known: str = "") -> Data:
    """The list of rules is left out if its digest is `known`, as it is after most edits."""
    snapshot, starts = context.snapshot, context.cfg.starts
    # Asked first: the search may end while the conflicts are being listed.
    searching = not is_fully_known(snapshot)
    names = {}
    for _, rule in snapshot.tree.definitions():
        context.checkpoint()
        names[rule.head.name] = True
    conflicts = conflicts_by_rule(snapshot)
    index = {
        "rules": list(names),
        "parserRules": [n for n in names if context.grammar.has_decision(n)],
        "conflicted": list(conflicts),
        **table_outline(context),
    }
    context.checkpoint()
    digest = hashlib.sha256(json.dumps(index).encode()).hexdigest()[:16]
    sample = shortest_sentence(context.sets, starts[0]) if starts else None
    joint = "" if context.grammar.tokens.mode == "characters" else " "
    return {
        "status": status(snapshot)._asdict(),
        "start": [context.heading(start)["label"] for start in starts[:3]]
        + ["…"] * (len(starts) > 3),
        "listed": sum(map(len, conflicts.values())),
        "startRules": [context.grammar.name_of(start) for start in starts],
        "revision": context.revision,
        "sample": shortened(joint.join(sample or ()), 80),
        "notes": [],
        "searching": searching,
        "index": None if digest == known else {"digest": digest, **index},
    }


def page(context: PanelContext, part: str, names: Iterable[str]) -> Data:
    """A name that has lost its rule since the outline was sent is passed over."""
    tokens = TokenLists(context)
    conflicts = ranked_by_rule(context) if part == "conflicts" else {}
    k, deeper = context.snapshot.settings.k, None
    if part == "sets" and k > 1:
        deeper = LookaheadSets(
            context.sets, k, context.checkpoint, few_rules=True, steps=_DEEPER_STEPS
        )
    entries = []
    for name in names:
        context.checkpoint()
        if (rule := context.grammar.rules.get(name)) is None:
            continue
        if part == "conflicts":
            entry = conflict_cards(context, conflicts.get(name, []))
        elif part == "diagrams":
            entry = diagram(context, rule) | users_of(context, rule)
        elif part == "sets":
            entry = _sets(context, rule, tokens, deeper)
        else:
            entry = table_rows(context, rule, tokens)
        entries.append(context.heading(rule) | entry)
    return {"rules": entries, "tokens": tokens.lists}


def _sets(
    context: PanelContext, rule: int, tokens: TokenLists, deeper: LookaheadSets | None
) -> Data:
    sets, k = context.sets, context.snapshot.settings.k

    def listed(name: str, words: list[Word] | None, complete: int) -> tuple[str, int | None]:
        shown = None if words is None else [show_word(word, complete) for word in words]
        return f"{name}_{k}", None if shown is None else tokens.of_labels(shown)

    return {
        "nullable": sets.nullable[rule],
        "first": tokens.of_set(sets.first[rule], nullable=sets.nullable[rule]),
        "follow": tokens.of_set(sets.follow[rule]),
        "deeper": [listed("FIRST", deeper.first(rule), 0), listed("FOLLOW", deeper.follow(rule), k)]
        if deeper
        else [],
    }


def reasons(context: PanelContext, name: str, set_name: SetName, label: str) -> Data:
    """Why the member that is shown as `label` is in a set."""
    snapshot, cfg = context.snapshot, context.cfg
    rule = deriving_rule(snapshot, name)
    members = cfg.terminals_in(
        (context.sets.first if set_name == "FIRST" else context.sets.follow)[rule]
    )
    terminal = next((t for t in members if show_terminal(cfg, t) == label), None)
    if terminal is not None:
        answer = explain(context.productions, set_name, rule, terminal, context.checkpoint)
    elif (set_name, label) == ("FIRST", "ε"):
        answer = why(snapshot, context.rule_of(rule).head.text, "", context.checkpoint)[0]
    else:
        raise Refusal(f"`{shortened(label)}` is not in {set_name}({shortened(name)}).")
    links = [{"text": link.text, "at": context.at(link.span)} for link in answer.links[:_MAX_LINKS]]
    cut = f" (the first {_MAX_LINKS} of {len(answer.links):,} steps)" * (
        len(answer.links) > _MAX_LINKS
    )
    return {"headline": answer.headline + cut, "links": links}
