"""What each LL finding asks of the searches, and the findings with the answers worked in."""

from collections.abc import Iterator, Mapping

from grammar_ls.ide.checks.recursion import LEFT_RECURSION
from grammar_ls.ide.diagnostics.conflict_messages import explained
from grammar_ls.ide.diagnostics.earlier_findings import remember_explained
from grammar_ls.ide.findings import Conflict, Finding
from grammar_ls.ide.search_results import Explanation, Inquiry, LrResult, Question, Witness
from grammar_ls.ide.snapshot import Snapshot

_MAX_QUESTIONS = 1000  # In source order.


def questions_of(snapshot: Snapshot, finding: Finding) -> Iterator[Question]:
    is_recursion = finding.code is LEFT_RECURSION
    # Declared precedence leaves an operator rule with one tree, so there is nothing to ask.
    if finding.conflict and not (
        is_recursion and finding.conflict.head in snapshot.decisions.by_precedence
    ):
        yield Question(finding.conflict, is_recursion)
    for conflict in finding.other_conflicts:
        rule = snapshot.grammar.name_of(conflict.head)
        if finding.code not in snapshot.ignores.codes.get(rule, ()):
            yield Question(conflict, True)


def inquiry_of(snapshot: Snapshot) -> Inquiry:
    questions = [q for found in snapshot.diagnostics for q in questions_of(snapshot, found.finding)]
    return Inquiry(snapshot.settings.k, tuple(questions[:_MAX_QUESTIONS]))


def known_answers(snapshot: Snapshot) -> Mapping[Question, Explanation] | None:
    known = snapshot.results.explanations
    return known.get(inquiry_of(snapshot)) if known else None


def lacks_answers(snapshot: Snapshot) -> bool:
    inquiry = inquiry_of(snapshot)
    return bool(inquiry.questions) and inquiry not in snapshot.results.explanations


def answered_findings(
    snapshot: Snapshot,
    answers: Mapping[Question, Explanation],
    lr: LrResult | None,
    proof: str | None,
) -> list[Finding]:
    """All fast findings. `proof` is the LR class that shows the grammar to be unambiguous."""
    # By decision, the first ambiguity that only the search from LR conflicts has found.
    witnesses = {c.witness.head: c.witness for c in reversed(lr.causes if lr else ()) if c.witness}
    for question, answer in answers.items():
        if answer.ambiguity:
            witnesses.pop(question.conflict.head, None)
    findings: list[Finding] = []
    replaced = []
    for finding in snapshot.findings:
        answered: dict[Conflict, Explanation] = {}
        for question in filter(answers.__contains__, questions_of(snapshot, finding)):
            answered.setdefault(question.conflict, answers[question])
            answered |= _take_witnesses(snapshot, question, answers[question], witnesses)
        if answered:
            replacements = list(explained(snapshot, finding, answered, proof))
            replaced.append((finding, replacements))
            findings += replacements
        else:
            findings.append(finding)
    remember_explained(snapshot, replaced)
    return findings


def _take_witnesses(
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
            if one != other and head not in snapshot.decisions.by_precedence:
                found[Conflict(head, ambiguity.alternatives)] = Explanation(
                    None, None, ambiguity, trees
                )
        elif one != other and set(ambiguity.alternatives) <= set(conflict.alternatives):
            found[conflict] = answer._replace(ambiguity=ambiguity, trees=trees)
        else:
            continue
        del witnesses[head]
    return found
