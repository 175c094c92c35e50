"""`uncovered`: the alternatives that no accepted example uses."""

from typing import NamedTuple

from grammar_ls.grammar.graph import closure
from grammar_ls.grammar.lowering import Grammar
from grammar_ls.ide.display import show_choice
from grammar_ls.ide.findings import Code, Finding, Place
from grammar_ls.syntax.nodes import Group, Repeat

UNCOVERED = Code(
    "uncovered",
    "information",
    summary="No accepted example uses an alternative.",
    explanation="`check --coverage` parsed every `accept:` example and `accept-file:` sample, and "
    "none took this alternative.",
    advice="Add an example that uses it.",
    example="# accept: yes\nanswer -> yes | no",
)

Taken = set[tuple[int, int | None]]  # Each is a nonterminal and the index of an alternative.


class Coverage(NamedTuple):
    findings: list[Finding]
    used: int
    total: int


def check_coverage(grammar: Grammar, taken: Taken) -> Coverage:
    """What lies within an unused alternative counts as unused, but is not listed again."""
    cfg = grammar.cfg
    entered = {head for head, _ in taken}
    rows = closure(cfg.starts, lambda n: [s for b in cfg.alternatives[n] for s in b if s >= 0])
    # A counted repetition has several helpers for the same text, so the text is the key.
    used: dict[Place, bool] = {}
    findings: dict[Place, Finding] = {}
    for head in sorted(rows, key=grammar.position):
        origin = grammar.origin(head)
        if grammar.is_lexical(head) or not isinstance(origin.node, Group | Repeat | None):
            continue
        rule = origin.definition.rule.head
        for index, choice in enumerate(origin.choices):
            if choice.alternative is None:
                continue
            place = Place.of(choice.definition.block, choice.alternative)
            is_implied = isinstance(origin.node, Repeat) and origin.node.low and head in entered
            used[place] = used.get(place, False) or (head, index) in taken or bool(is_implied)
            if origin.node is None or head in entered:
                message = f"No accepted example uses `{show_choice(choice)}` in `{rule.text}`."
                findings[place] = Finding(UNCOVERED, message, place, rule.name)
    unused = [finding for place, finding in findings.items() if not used[place]]
    return Coverage(unused, sum(used.values()), len(used))
