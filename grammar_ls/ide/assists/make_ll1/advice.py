"""What a person could do about a conflict that Make LL(1) has left."""

from grammar_ls.analysis.loops import can_loop
from grammar_ls.analysis.operators import has_open_operators
from grammar_ls.ide.checks.recursion import LEFT_RECURSION, NULLABLE_REPETITION
from grammar_ls.ide.display import source_of
from grammar_ls.ide.findings import Finding
from grammar_ls.ide.snapshot import Snapshot


def advice(snapshot: Snapshot, finding: Finding, *, has_preferred: bool) -> str | None:
    """`has_preferred` says that the preferences which lose nothing are written already."""
    sets, conflict = snapshot.sets, finding.conflict
    if finding.code is LEFT_RECURSION:
        head = snapshot.grammar.rules[finding.rule or ""]
        if can_loop(sets, head) and _lacks_precedence(snapshot, head):
            return "settle how its operators group, and then leave it for `generate`."
        if can_loop(sets, head):
            return "leave it for `generate`, which makes it a loop, or write it as a repetition."
        return "write the part that repeats as a list after the first operand."
    if finding.code is NULLABLE_REPETITION:
        return "make the repeated part take at least one token."
    if not finding.code.yields_to_preference or conflict is None:
        return None
    if finding.least_k:
        return f"set `k={finding.least_k}`. `generate` looks that far by itself."
    if _lacks_precedence(snapshot, conflict.head):
        return _precedence_advice(snapshot, conflict.head)
    is_optional = any(
        sets.first_of(sets.cfg.alternatives[conflict.head][i])[1] for i in conflict.alternatives
    )
    if not is_optional:
        change = "merge the alternatives into one that takes both forms, and tell them apart later"
        change = "drop the alternative that you do not mean" if finding.witness else change
    else:
        change = "end the construct with a token of its own, or put a separator after it"
    if has_preferred or conflict.head in sets.left_recursive:
        return f"{change}."
    if finding.witness and is_optional:
        return f"take the nearest match with `prefer=first`, as `fix --prefer` does, or {change}."
    return f"{change}, or let `fix --prefer` try a preference."


def _lacks_precedence(snapshot: Snapshot, head: int) -> bool:
    is_settled = (
        head in snapshot.decisions.by_precedence
        or snapshot.grammar.name_of(head) in snapshot.decisions.preferences
    )
    return has_open_operators(snapshot.sets, head) and not is_settled


def _precedence_advice(snapshot: Snapshot, head: int) -> str:
    grammar = snapshot.grammar
    if grammar.tree.notation.tool.declares_precedence:
        for body, choice in zip(
            grammar.cfg.alternatives[head], grammar.origin(head).choices, strict=True
        ):
            at = int(body[:1] == (head,))
            is_operator = len(body) > 1 and head in (body[0], body[-1]) and body[at] < 0
            if is_operator and body[at] not in grammar.precedence.of_terminal:
                sign = source_of(choice.definition.block, choice.items[at])
                return f"declare the precedence of each operator, as in `%left {sign}`."
    return "write a rule for each level of precedence."
