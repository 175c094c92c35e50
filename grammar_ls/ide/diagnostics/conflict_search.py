"""The searches that explain LL conflicts: the least k, an example, and an ambiguity."""

from collections.abc import Iterator, Sequence

from grammar_ls.analysis.ambiguity.tree_differences import contrasted
from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.analysis.ll.reuse import ReusingExplainer
from grammar_ls.ide.diagnostics.conflict_messages import most_k
from grammar_ls.ide.diagnostics.factoring import factoring_resolves
from grammar_ls.ide.search_results import Explanation, Question
from grammar_ls.ide.snapshot import Snapshot


def explained_conflicts(
    snapshot: Snapshot, questions: Sequence[Question], checkpoint: Checkpoint, *, is_proven: bool
) -> Iterator[tuple[Question, Explanation]]:
    """`is_proven` says that the start symbols derive nothing ambiguous."""
    cfg, results = snapshot.sets.cfg, snapshot.results
    explainer = ReusingExplainer(snapshot.sets, checkpoint, results.latest.answers)
    results.latest.answers = explainer.answers  # Even a search that is cancelled leaves some.
    ambiguous: set[int] = set()
    # Conflicts go first, so that one that is an ambiguity is reported as such, and only once.
    for question in sorted(questions, key=lambda question: question.is_recursion):
        checkpoint()
        if explainer.meter.is_spent:
            yield question, Explanation("unknown")
            continue
        head = question.conflict.head
        has_one_tree = snapshot.grammar.has_ordered_choice or (
            is_proven and cfg.links.reachable[head]
        )
        seeks = not (has_one_tree or head in ambiguous)
        answer = _answer(snapshot, explainer, question, checkpoint, seeks_ambiguity=seeks)
        if answer.ambiguity:
            ambiguous.add(head)
        yield question, answer


def _answer(
    snapshot: Snapshot,
    explainer: ReusingExplainer,
    question: Question,
    checkpoint: Checkpoint,
    *,
    seeks_ambiguity: bool,
) -> Explanation:
    conflict, k, most = question.conflict, snapshot.settings.k, most_k(snapshot)
    least_k = example = ambiguity = None
    if not question.is_recursion:
        least_k, example = explainer.ask(
            (conflict, k),
            conflict.head,
            lambda e: (e.least_k(*conflict, most), e.example(*conflict, k)),
        )
    if seeks_ambiguity and not isinstance(least_k, int):
        ambiguity = explainer.ask(conflict, conflict.head, lambda e: e.ambiguity(*conflict))
    trees = contrasted(snapshot.sets.cfg, *ambiguity.subtrees, checkpoint) if ambiguity else ()
    is_unresolved = least_k is None and not (ambiguity or question.is_recursion)
    helps = is_unresolved and factoring_resolves(snapshot.grammar, snapshot.sets, conflict)
    return Explanation(least_k, example, ambiguity, trees, helps)
