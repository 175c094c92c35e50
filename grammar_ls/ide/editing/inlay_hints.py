"""Each alternative's PREDICT set, to show after its text."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from grammar_ls.ide.display import show_set
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.nodes import Group, Lookahead, Repeat
from grammar_ls.text.edits import Span

_MEMBERS_IN_LABEL = 6
_MEMBERS_IN_TOOLTIP = 40


class Hint(NamedTuple):
    offset: int
    label: str
    tooltip: str


def inlay_hints(snapshot: Snapshot, span: Span) -> Iterator[Hint]:
    """The hints within a span, rule by rule. There are none unless `inlay-hints` is set."""
    if not snapshot.settings.inlay_hints:
        return
    tree, grammar, sets = snapshot.tree, snapshot.grammar, snapshot.sets

    @cache
    def wording(predict: int, shared: int) -> tuple[str, str]:
        label = show_set(sets.cfg, predict, limit=_MEMBERS_IN_LABEL)
        tooltip = f"PREDICT {show_set(sets.cfg, predict, limit=_MEMBERS_IN_TOOLTIP)}"
        if not shared:
            return label, tooltip
        clash = show_set(sets.cfg, shared, limit=_MEMBERS_IN_TOOLTIP)
        return f"⚠ {label}", f"{tooltip}. Shared with another choice: {clash}"

    # A shared token is no fault where more lookahead, or the order, makes the choice.
    conflicts = sets.conflicts if snapshot.settings.k == 1 and not tree.notation.ordered else {}
    blocks = tree.blocks[tree.index_at(span.start) : tree.index_at(span.end) + 1]
    for name in dict.fromkeys(block.rules[0].head.name for block in blocks if block.chunk.body):
        if name in snapshot.broken_rules or name in grammar.tokens.roles:
            continue
        for head in (grammar.rules[name], *grammar.helpers(name)):
            origin = grammar.origin(head)
            if not isinstance(origin.node, Group | Repeat | Lookahead | None):
                continue  # A state of a regex's automaton has no text.
            if origin.node and sum(choice.alternative is not None for choice in origin.choices) < 2:
                continue  # `a*` and `[ a ]` have no alternatives to tell apart.
            for choice, predict in zip(origin.choices, sets.predict(head), strict=True):
                block, rule = choice.definition
                is_written = not (rule.implied or rule.parameters or block in tree.linked.blocks)
                if choice.alternative and is_written:
                    offset = tree.span(block, choice.alternative).end
                    if span.start <= offset <= span.end:
                        yield Hint(offset, *wording(predict, predict & conflicts.get(head, 0)))
