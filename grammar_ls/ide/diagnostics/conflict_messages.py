"""The words for what the searches have found out about a conflict."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

from grammar_ls.analysis.budget import TRIED_K
from grammar_ls.ide.display import show_choice, show_nonterminal, show_sentence, show_token
from grammar_ls.ide.findings import Conflict, Finding
from grammar_ls.ide.search_results import Explanation
from grammar_ls.ide.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample

_MAX_CONTINUATIONS = 3


def most_k(snapshot: Snapshot) -> int:
    """How much lookahead is tried: always more than is in use."""
    return max(TRIED_K, snapshot.settings.k + 1)


def explained(
    snapshot: Snapshot, finding: Finding, answers: Mapping[Conflict, Explanation], proof: str | None
) -> Iterator[Finding]:
    hidden = snapshot.settings.severities.get("ambiguous") == "off"
    for conflict, answer in answers.items():
        shifts = snapshot.shifts.get(conflict.head, ())
        if answer.ambiguity and not (hidden or frozenset(answer.ambiguity.alternatives) in shifts):
            yield _ambiguous(snapshot, finding, conflict, answer.ambiguity, answer.trees)
            # Left recursion and a common prefix are faults of their own, with their own fixes.
            if finding.code == "ll-conflict":
                return
    if finding.code == "left-recursion":
        yield finding
        return
    (answer,) = answers.values()
    lines = [finding.message, _lookahead_advice(answer, most_k(snapshot))]
    example: dict[str, list[str | None]] | None = None
    assert finding.conflict
    if found := answer.example:
        lines[2:] = _example_lines(snapshot, finding.conflict.head, found)
        example = {"prefix": [*found.prefix], "lookahead": [*found.lookahead]}
    if proof and snapshot.sets.cfg.links.reachable[finding.conflict.head]:
        lines.append(f"This is no ambiguity: the grammar is {proof}.")
    least_k = answer.least_k if isinstance(answer.least_k, int) else None
    yield replace(finding, message="\n".join(lines), example=example, least_k=least_k)


def _lookahead_advice(answer: Explanation, max_k: int) -> str:
    if isinstance(answer.least_k, int):
        return f"{answer.least_k} tokens of lookahead resolve this."
    if answer.least_k is None or answer.ambiguity:
        advice = f"More lookahead does not help: no k up to {max_k} resolves this."
        return advice + " Left factoring does." * answer.factoring_helps
    return "Whether more lookahead resolves this is unknown: the search ran out of budget."


def _from_root(snapshot: Snapshot, root: int) -> str:
    starts = snapshot.sets.cfg.starts
    return "" if starts == (root,) else f" (from `{show_nonterminal(snapshot.grammar, root)}`)"


def example_line(
    snapshot: Snapshot, prefix: Sequence[str], lookahead: Sequence[str | None], source: str = ""
) -> str:
    before = show_sentence(snapshot.grammar, prefix, 20) + " " if prefix else ""
    return (
        f"Example{source}: `{before}• {' '.join(map(show_token, lookahead))}`, "
        "where • marks the point at which the parser must choose."
    )


def _example_lines(snapshot: Snapshot, head: int, example: "Counterexample") -> Iterator[str]:
    source = _from_root(snapshot, example.root)
    yield example_line(snapshot, example.prefix, example.lookahead, source)
    for index in sorted(example.continuations)[:_MAX_CONTINUATIONS]:
        rest = show_sentence(snapshot.grammar, example.continuations[index] or [None], 20)
        yield f"  {_taking(snapshot, head, index)}, it goes on `• {rest}`"


def _taking(snapshot: Snapshot, head: int, index: int) -> str:
    choice = snapshot.grammar.origin(head).choices[index]
    return f"with `{show_choice(choice)}`" if choice.alternative else "without it"


def has_two_trees(snapshot: Snapshot, witness: "Ambiguity") -> str:
    sentence = show_sentence(snapshot.grammar, witness.sentence)
    return f"`{sentence}`{_from_root(snapshot, witness.root)} has two parse trees"


def tree_lines(
    snapshot: Snapshot, head: int, witness: "Ambiguity", trees: Sequence[str]
) -> list[str]:
    if trees[0] == trees[1]:  # As when a class and a literal match the same character.
        return [f"  `{trees[0]}` {_taking(snapshot, head, i)}" for i in witness.alternatives]
    return [f"  `{tree}`" for tree in trees]


def _ambiguous(
    snapshot: Snapshot,
    cause: Finding,
    conflict: Conflict,
    witness: "Ambiguity",
    trees: Sequence[str],
) -> Finding:
    grammar, head = snapshot.grammar, conflict.head
    lines = [
        f"`{show_nonterminal(grammar, head)}` is ambiguous: "
        f"{has_two_trees(snapshot, witness)}, so no lookahead can help.",
        *tree_lines(snapshot, head, witness, trees),
    ]
    block, rule = grammar.origin(head).definition
    place, related = cause.place, cause.related
    if cause.code != "ll-conflict":
        place, related = place.of(block, grammar.origin(head).node or rule.head), ()
    return Finding(
        "ambiguous",
        "\n".join(lines),
        place,
        rule.head.name,
        related,
        conflict=conflict,
        example={"sentence": [*witness.sentence]},
        witness=witness,
    )
