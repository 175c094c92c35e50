"""The slower half of the diagnostics: counterexamples, ambiguities and `accept:` comments."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, Meter, uninterrupted
from grammar_ls.ide.diagnostics.examples import are_examples_run, check_examples, run_examples
from grammar_ls.ide.diagnostics.factoring import factoring_resolves
from grammar_ls.ide.display import show_choice, show_nonterminal, show_sentence, show_token
from grammar_ls.ide.findings import Conflict, Diagnostic, Finding
from grammar_ls.ide.preferences import losses, lossy_preferences
from grammar_ls.ide.search_results import Explanation, Question
from grammar_ls.ide.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample

MAX_EXPLAINED = 1000  # Conflicts, in source order.

_MAX_CONTINUATIONS = 3


def full_diagnostics(
    snapshot: Snapshot, checkpoint: Checkpoint = uninterrupted
) -> list[Diagnostic]:
    """All diagnostics, with every search done."""
    results = snapshot.results
    # The main thread must not wait for a background search, which stands still while it is busy.
    with nullcontext() if checkpoint is uninterrupted else results.explaining:
        snapshot.settle(checkpoint)
        run_examples(snapshot, checkpoint)
        key = _key(snapshot)
        if key[1] and key not in results.explanations:
            results.add(results.explanations, key, dict(_search(snapshot, key[1], checkpoint)))
        if snapshot.preferred and _preferences(snapshot) not in results.losses:
            results.add(results.losses, _preferences(snapshot), losses(snapshot, checkpoint))
    return known_diagnostics(snapshot)


def _preferences(snapshot: Snapshot) -> object:
    return (
        snapshot.settings.k,
        frozenset(snapshot.preferred.items()),
        frozenset(snapshot.precedence),
    )


def is_fully_known(snapshot: Snapshot) -> bool:
    if not snapshot.is_settled:
        return False
    if snapshot.preferred and _preferences(snapshot) not in snapshot.results.losses:
        return False
    key = _key(snapshot)
    return (not key[1] or key in snapshot.results.explanations) and are_examples_run(snapshot)


def known_diagnostics(snapshot: Snapshot) -> list[Diagnostic]:
    """The diagnostics, with what the searches so far have found. This starts none."""
    version = snapshot.results.version
    if snapshot.known is None or snapshot.known[0] != version:
        snapshot.known = version, _with_answers(snapshot)
    return snapshot.known[1]


def _with_answers(snapshot: Snapshot) -> list[Diagnostic]:
    answers = snapshot.results.explanations.get(_key(snapshot))
    findings = list(check_examples(snapshot))
    if snapshot.preferred:
        findings += lossy_preferences(
            snapshot, snapshot.results.losses.get(_preferences(snapshot), {})
        )
    if answers is None:
        # A conflict whose ambiguity is silenced would show, only to vanish a moment later.
        waiting = {rule for rule, codes in snapshot.ignored.items() if "ambiguous" in codes}
        if not findings and not waiting:
            return snapshot.diagnostics
        findings += (
            f for f in snapshot.findings if f.code != "ll-conflict" or f.rule not in waiting
        )
        return snapshot.place(findings)
    for finding in snapshot.findings:
        answered = {q.conflict: answers[q] for q in _questions(snapshot, finding) if q in answers}
        findings += _explained(snapshot, finding, answered) if answered else [finding]
    return snapshot.place(findings)


def _questions(snapshot: Snapshot, finding: Finding) -> Iterator[Question]:
    is_declared = finding.conflict and finding.conflict.head in snapshot.precedence
    if finding.conflict and not (is_declared and finding.code == "left-recursion"):
        yield Question(finding.conflict, finding.code == "left-recursion")
    for conflict in finding.other_conflicts:
        rule = snapshot.grammar.name_of(conflict.head)
        if finding.code not in snapshot.ignored.get(rule, ()):
            yield Question(conflict, True)


def _key(snapshot: Snapshot) -> tuple[int, tuple[Question, ...]]:
    questions = [q for found in snapshot.diagnostics for q in _questions(snapshot, found.finding)]
    return snapshot.settings.k, tuple(questions[:MAX_EXPLAINED])


def _most_k(snapshot: Snapshot) -> int:
    """How much lookahead is tried: always more than is in use."""
    return max(TRIED_K, snapshot.settings.k + 1)


def _search(
    snapshot: Snapshot, questions: Sequence[Question], checkpoint: Checkpoint
) -> Iterator[tuple[Question, Explanation]]:
    checkpoint()
    from grammar_ls.analysis.ambiguity.tree_differences import contrasted
    from grammar_ls.analysis.ll.explain import Explainer

    cfg, k = snapshot.sets.cfg, snapshot.settings.k
    meter = Meter(checkpoint)
    explainer = Explainer(snapshot.sets, meter)
    ambiguous: set[int] = set()
    # Conflicts go first, so that one that is an ambiguity is reported as such, and only once.
    for question in sorted(questions, key=lambda question: question.is_recursion):
        checkpoint()
        if meter.is_spent:
            yield question, Explanation("unknown")
            continue
        head, alternatives = question.conflict
        least_k = example = ambiguity = None
        if not question.is_recursion:
            least_k = explainer.least_k(head, alternatives, _most_k(snapshot))
            example = explainer.example(head, alternatives, k)
        # Ordered choice leaves no input with two trees.
        is_open = not (isinstance(least_k, int) or snapshot.grammar.has_ordered_choice)
        if is_open and head not in ambiguous:
            ambiguity = explainer.ambiguity(head, alternatives)
        trees: tuple[str, ...] = ()
        if ambiguity:
            ambiguous.add(head)
            trees = contrasted(cfg, *ambiguity.subtrees, checkpoint)
        unresolved = least_k is None and not (ambiguity or question.is_recursion)
        helps = unresolved and factoring_resolves(
            snapshot.grammar, snapshot.sets, question.conflict
        )
        yield question, Explanation(least_k, example, ambiguity, trees, helps)


def _explained(
    snapshot: Snapshot, finding: Finding, answers: Mapping[Conflict, Explanation]
) -> Iterator[Finding]:
    hidden = snapshot.settings.severities.get("ambiguous") == "off"
    for conflict, answer in answers.items():
        if answer.ambiguity and not hidden:
            yield _ambiguous(snapshot, finding, conflict, answer.ambiguity, answer.trees)
            # Left recursion and a common prefix are faults of their own, with their own fixes.
            if finding.code == "ll-conflict":
                return
    if finding.code == "left-recursion":
        yield finding
        return
    (answer,) = answers.values()
    lines = [finding.message, _lookahead_advice(answer, _most_k(snapshot))]
    example: dict[str, list[str | None]] | None = None
    if found := answer.example:
        assert finding.conflict
        lines[2:] = _example_lines(snapshot, finding.conflict.head, found)
        example = {"prefix": [*found.prefix], "lookahead": [*found.lookahead]}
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


def _example_lines(snapshot: Snapshot, head: int, example: "Counterexample") -> Iterator[str]:
    prefix = show_sentence(snapshot.grammar, example.prefix, 20) + " " if example.prefix else ""
    lookahead = " ".join(map(show_token, example.lookahead))
    yield (
        f"Example{_from_root(snapshot, example.root)}: `{prefix}• {lookahead}`, "
        "where • marks the point at which the parser must choose."
    )
    for index in sorted(example.continuations)[:_MAX_CONTINUATIONS]:
        rest = show_sentence(snapshot.grammar, example.continuations[index] or [None], 20)
        yield f"  {_taking(snapshot, head, index)}, it goes on `• {rest}`"


def _taking(snapshot: Snapshot, head: int, index: int) -> str:
    choice = snapshot.grammar.origin(head).choices[index]
    return f"with `{show_choice(choice)}`" if choice.alternative else "without it"


def _ambiguous(
    snapshot: Snapshot,
    cause: Finding,
    conflict: Conflict,
    witness: "Ambiguity",
    trees: Sequence[str],
) -> Finding:
    grammar, head = snapshot.grammar, conflict.head
    shown, sentence = [f"`{tree}`" for tree in trees], show_sentence(grammar, witness.sentence)
    if trees[0] == trees[1]:  # As when a class and a literal match the same character.
        shown = [f"{shown[0]} {_taking(snapshot, head, i)}" for i in witness.alternatives]
    lines = [
        f"`{show_nonterminal(grammar, head)}` is ambiguous: `{sentence}`"
        f"{_from_root(snapshot, witness.root)} has two parse trees, so no lookahead can help.",
        *(f"  {tree}" for tree in shown),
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
