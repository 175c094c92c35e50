"""The slower half of the diagnostics: counterexamples, ambiguities and `accept:` comments."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING

from grammar_ls.analysis.budget import TRIED_K, Checkpoint, Meter, uninterrupted
from grammar_ls.ide.diagnostics.examples import are_examples_run, check_examples, run_examples
from grammar_ls.ide.diagnostics.factoring import factoring_resolves
from grammar_ls.ide.diagnostics.lr_conflicts import lr_conflicts
from grammar_ls.ide.display import show_choice, show_nonterminal, show_sentence, show_token
from grammar_ls.ide.findings import LR_METHODS, Conflict, Diagnostic, Finding
from grammar_ls.ide.preferences import losses, lossy_preferences
from grammar_ls.ide.search_results import Explanation, LrResult, Question, Witness
from grammar_ls.ide.snapshot import Snapshot

if TYPE_CHECKING:
    from grammar_ls.analysis.ambiguity.witness import Ambiguity
    from grammar_ls.analysis.ll.counterexamples import Counterexample

MAX_EXPLAINED = 1000  # Conflicts, in source order.

_MAX_CONTINUATIONS = 3
_SMALL = 1500  # Productions.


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
        # The tables of a large grammar cost more than a search that finds it ambiguous.
        if _lacks_lr(snapshot) and (snapshot.method in LR_METHODS or _is_small(snapshot)):
            _add_lr(snapshot, checkpoint)
        if key[1] and key not in results.explanations:
            results.add(results.explanations, key, dict(_search(snapshot, key[1], checkpoint)))
        if _lacks_lr(snapshot):
            _add_lr(snapshot, checkpoint)
        if snapshot.preferred and _preferences(snapshot) not in results.losses:
            results.add(results.losses, _preferences(snapshot), losses(snapshot, checkpoint))
    return known_diagnostics(snapshot)


def _is_small(snapshot: Snapshot) -> bool:
    return sum(map(len, snapshot.sets.cfg.alternatives)) <= _SMALL


def _lr_key(snapshot: Snapshot) -> object:
    rules = snapshot.yacc_rules
    parts = (frozenset(part.items()) for part in (rules.levels, rules.marks, rules.actions))
    return snapshot.method, rules.has_default_precedence, *parts


def known_lr(snapshot: Snapshot) -> LrResult | None:
    return snapshot.results.lr.get(_lr_key(snapshot)) if snapshot.results.lr else None


def _lacks_lr(snapshot: Snapshot) -> bool:
    if known_lr(snapshot) or not snapshot.grammar.rules or snapshot.broken_rules:
        return False
    if snapshot.method in LR_METHODS:
        return True
    if snapshot.sets.ll1 or snapshot.grammar.has_ordered_choice:
        return False
    answers = snapshot.results.explanations.get(_key(snapshot), {})
    return _is_small(snapshot) or not any(answer.ambiguity for answer in answers.values())


def _add_lr(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    checkpoint()
    from grammar_ls.ide.lr import lr_result

    snapshot.results.add(snapshot.results.lr, _lr_key(snapshot), lr_result(snapshot, checkpoint))


def unambiguous_as(snapshot: Snapshot) -> str | None:
    """The LR class that proves the grammar unambiguous, if one is known to."""
    lr = known_lr(snapshot)
    if lr is None or lr.least_class is None or snapshot.broken_rules:
        return None
    from grammar_ls.analysis.lr.analysis import TITLES

    return TITLES[lr.least_class]


def _preferences(snapshot: Snapshot) -> object:
    return (
        snapshot.settings.k,
        frozenset(snapshot.preferred.items()),
        frozenset(snapshot.precedence),
    )


def is_fully_known(snapshot: Snapshot) -> bool:
    if not snapshot.is_settled or _lacks_lr(snapshot):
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
    lr = known_lr(snapshot)
    if lr and snapshot.method in LR_METHODS:
        findings += lr_conflicts(snapshot, lr)
    if answers is None:
        # A conflict whose ambiguity is silenced would show, only to vanish a moment later.
        waiting = {rule for rule, codes in snapshot.ignored.items() if "ambiguous" in codes}
        if not findings and not waiting:
            return snapshot.diagnostics
        findings += (
            f for f in snapshot.findings if f.code != "ll-conflict" or f.rule not in waiting
        )
        return snapshot.place(findings)
    witnesses = {c.witness.head: c.witness for c in reversed(lr.causes if lr else ()) if c.witness}
    for question, answer in answers.items():
        if answer.ambiguity:
            witnesses.pop(question.conflict.head, None)
    proof = unambiguous_as(snapshot)
    for finding in snapshot.findings:
        answered: dict[Conflict, Explanation] = {}
        for question in filter(answers.__contains__, _questions(snapshot, finding)):
            answered.setdefault(question.conflict, answers[question])
            answered |= _witnessed(snapshot, question, answers[question], witnesses)
        findings += _explained(snapshot, finding, answered, proof) if answered else [finding]
    return snapshot.place(findings)


def _witnessed(
    snapshot: Snapshot, question: Question, answer: Explanation, witnesses: dict[int, Witness]
) -> dict[Conflict, Explanation]:
    """Takes the ambiguities from LR conflicts that are at this decision, or in its recursion."""
    found, conflict = {}, question.conflict
    heads = (
        snapshot.sets.left_recursive[conflict.head] if question.is_recursion else {conflict.head}
    )
    for head in sorted(witnesses.keys() & heads, key=snapshot.grammar.position):
        _, ambiguity, trees = witnesses[head]
        one, other = (snapshot.sets.cfg.alternatives[head][i] for i in ambiguity.alternatives)
        if head != conflict.head:
            if one != other and head not in snapshot.precedence:
                found[Conflict(head, ambiguity.alternatives)] = Explanation(
                    None, None, ambiguity, trees
                )
        elif one != other and set(ambiguity.alternatives) <= set(conflict.alternatives):
            found[conflict] = answer._replace(ambiguity=ambiguity, trees=trees)
        else:
            continue
        del witnesses[head]
    return found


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
    proof = unambiguous_as(snapshot)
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
        is_proven = proof and cfg.links.reachable[head]
        if is_open and head not in ambiguous and not is_proven:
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
    snapshot: Snapshot, finding: Finding, answers: Mapping[Conflict, Explanation], proof: str | None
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
