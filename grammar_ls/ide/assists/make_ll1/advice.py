"""What a person could do about a conflict that Make LL(1) has left."""

from grammar_ls.analysis.loops import can_loop
from grammar_ls.ide.findings import Finding
from grammar_ls.ide.snapshot import Snapshot


def advice(snapshot: Snapshot, finding: Finding, *, has_preferred: bool) -> str | None:
    """`has_preferred` says that the preferences which lose nothing are written already."""
    sets, conflict = snapshot.sets, finding.conflict
    if finding.code == "left-recursion":
        if can_loop(sets, snapshot.grammar.rules[finding.rule or ""]):
            return "leave it for `generate`, which makes it a loop, or write it as a repetition."
        return "write the part that repeats as a list after the first operand."
    if finding.code == "nullable-repetition":
        return "make the repeated part take at least one token."
    if finding.code not in ("ambiguous", "common-prefix", "ll-conflict") or conflict is None:
        return None
    if finding.least_k:
        return f"set `k={finding.least_k}`. `generate` looks that far by itself."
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
