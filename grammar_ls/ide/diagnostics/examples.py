"""`failed-example`: an `accept:` or `reject:` comment that the grammar contradicts."""

from collections.abc import Iterator

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.display import shortened, show_rejection
from grammar_ls.ide.findings import Finding, Place
from grammar_ls.ide.search_results import ExampleResult
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.syntax.example_comments import Example
from grammar_ls.syntax.parse.blocks import Block


def _examples(snapshot: Snapshot) -> list[tuple[Block, Example]]:
    # While a rule is half typed, every example that uses it would fail.
    if snapshot.broken_rules or not snapshot.grammar.rules:
        return []
    return [(b, example) for b in snapshot.grammar.noted_blocks for example in b.examples]


def are_examples_run(snapshot: Snapshot) -> bool:
    return all(example.text in snapshot.results.examples for _, example in _examples(snapshot))


def run_examples(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    texts = {example.text for _, example in _examples(snapshot)} - snapshot.results.examples.keys()
    if not texts:
        return
    from grammar_ls.analysis.run.parser import Parser

    sets = snapshot.sets
    parsers = [Parser(sets, start, checkpoint=checkpoint) for start in sets.cfg.starts]
    for text in texts:
        results = [parser.parse("" if text == "ε" else text) for parser in parsers]
        rejections = [result.rejection for result in results if result.rejection]
        if len(rejections) < len(results):
            outcome = ExampleResult(any(result.accepted for result in results) or None)
        else:
            rejection = max(rejections, key=lambda rejection: rejection.position)
            piece = rejection.found
            reason = show_rejection(rejection, limit=8)
            outcome = ExampleResult(False, reason, (piece.start, piece.end) if piece else None)
        snapshot.results.add(snapshot.results.examples, text, outcome)


def check_examples(snapshot: Snapshot) -> Iterator[Finding]:
    """The findings of the examples that have been run."""
    for block, example in _examples(snapshot):
        outcome = snapshot.results.examples.get(example.text)
        if outcome is None or outcome.accepted == example.accepted:
            continue
        place, shown = Place.of(block, example), shortened(example.text) or "ε"
        if outcome.accepted is None:
            message = f"Whether `{shown}` is accepted is unknown: the parser ran out of budget."
            yield Finding("failed-example", message, place, severity="information")
        elif outcome.accepted:
            message = f"`{shown}` should be rejected, but the grammar accepts it."
            yield Finding("failed-example", message, place)
        else:
            if outcome.found:
                place = Place(block, *(example.start + offset for offset in outcome.found))
            message = f"`{shown}` should be accepted, but is rejected: {outcome.reason}."
            yield Finding("failed-example", message, place)
