"""The outline of a grammar, and pages of its rules. The panel asks only for the pages in view."""

import hashlib
import json
from collections.abc import Iterable

from grammar_ls.analysis.sentences import shortest_sentence
from grammar_ls.export.view.conflicts import conflict_cards, conflicts_by_rule
from grammar_ls.export.view.diagram import diagram
from grammar_ls.export.view.picture import Data, Picture, TokenLists
from grammar_ls.export.view.table import table_outline, table_rows
from grammar_ls.ide.diagnostics.explanations import is_fully_known
from grammar_ls.ide.display import shortened, show_terminal
from grammar_ls.ide.refusal import Refusal, rule_named
from grammar_ls.ide.status import status
from grammar_ls.ide.tables.lookahead_sets import LookaheadSets, Word, show_word
from grammar_ls.ide.tables.why import SetName, explain, why

PARTS = ("conflicts", "diagrams", "sets", "table")

_DEEPER_STEPS = 300_000  # For FIRST_k of the rules of one page, and as many for FOLLOW_k.
_MAX_LINKS = 100


def outline(picture: Picture, known: str = "") -> Data:
    """The list of rules is left out if its digest is `known`, as it is after most edits."""
    snapshot, starts = picture.snapshot, picture.cfg.starts
    # Asked first: the search may end while the conflicts are being listed.
    searching = not is_fully_known(snapshot)
    names = {}
    for _, rule in snapshot.tree.definitions():
        picture.checkpoint()
        names[rule.head.name] = True
    index = {
        "rules": list(names),
        "conflicted": list(conflicts_by_rule(picture)),
        **table_outline(picture),
    }
    picture.checkpoint()
    digest = hashlib.sha256(json.dumps(index).encode()).hexdigest()[:16]
    sample = shortest_sentence(picture.sets, starts[0]) if starts else None
    return {
        "status": status(snapshot)._asdict(),
        "start": [picture.heading(start)["label"] for start in starts[:3]]
        + ["…"] * (len(starts) > 3),
        "sample": shortened(" ".join(sample or ()), 80),
        "notes": [],
        "searching": searching,
        "index": None if digest == known else {"digest": digest, **index},
    }


def page(picture: Picture, part: str, names: Iterable[str]) -> Data:
    """A name that has lost its rule since the outline was sent is passed over."""
    tokens = TokenLists(picture)
    conflicts = conflicts_by_rule(picture) if part == "conflicts" else {}
    k, deeper = picture.snapshot.settings.k, None
    if part == "sets" and k > 1:
        deeper = LookaheadSets(
            picture.sets, k, picture.checkpoint, few_rules=True, steps=_DEEPER_STEPS
        )
    entries = []
    for name in names:
        picture.checkpoint()
        if (rule := picture.grammar.rules.get(name)) is None:
            continue
        if part == "conflicts":
            entry = conflict_cards(picture, conflicts.get(name, []))
        elif part == "diagrams":
            entry = diagram(picture, rule)
        elif part == "sets":
            entry = _sets(picture, rule, tokens, deeper)
        else:
            entry = table_rows(picture, rule, tokens)
        entries.append(picture.heading(rule) | entry)
    return {"rules": entries, "tokens": tokens.lists}


def _sets(picture: Picture, rule: int, tokens: TokenLists, deeper: LookaheadSets | None) -> Data:
    sets, k = picture.sets, picture.snapshot.settings.k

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


def reasons(picture: Picture, name: str, set_name: SetName, label: str) -> Data:
    """Why the member that is shown as `label` is in a set."""
    snapshot, cfg = picture.snapshot, picture.cfg
    rule = (
        picture.grammar.rules[name] if name in picture.grammar.rules else rule_named(snapshot, name)
    )
    members = cfg.terminals_in(
        (picture.sets.first if set_name == "FIRST" else picture.sets.follow)[rule]
    )
    terminal = next((t for t in members if show_terminal(cfg, t) == label), None)
    if terminal is not None:
        answer = explain(picture.productions, set_name, rule, terminal, picture.checkpoint)
    elif (set_name, label) == ("FIRST", "ε"):
        answer = why(snapshot, picture.rule_of(rule).head.text, "", picture.checkpoint)[0]
    else:
        raise Refusal(f"`{shortened(label)}` is not in {set_name}({shortened(name)}).")
    links = [{"text": link.text, "at": picture.at(link.span)} for link in answer.links[:_MAX_LINKS]]
    cut = f" (the first {_MAX_LINKS} of {len(answer.links):,} steps)" * (
        len(answer.links) > _MAX_LINKS
    )
    return {"headline": answer.headline + cut, "links": links}
