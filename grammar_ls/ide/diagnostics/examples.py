"""Parses the examples in comments, and the sample files."""

from collections.abc import Iterator
from dataclasses import replace

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.checks.examples import FAILED_EXAMPLE, failed_example
from grammar_ls.ide.display import counted, shortened
from grammar_ls.ide.findings import Finding, Place, SampleNote
from grammar_ls.ide.search_results import ExampleResult
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.samples import Samples
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.example_comments import Example
from grammar_ls.syntax.parse.blocks import Block
from grammar_ls.text.edits import Span
from grammar_ls.text.files import FileError
from grammar_ls.text.lines import Lines
from grammar_ls.text.places import FileId, Location

_MAX_FAILURES = 20  # That one comment reports.


def examples_of(snapshot: Snapshot, *, files: bool) -> list[tuple[Block, Example]]:
    # While a rule is half typed, every example that uses it would fail.
    if snapshot.broken_rules or not snapshot.grammar.rules:
        return []
    blocks = snapshot.grammar.noted_blocks
    return [(b, example) for b in blocks for example in b.examples if example.names_files == files]


def input_of(example: Example) -> str:
    return "" if example.text == "ε" else example.text


def are_examples_run(snapshot: Snapshot) -> bool:
    results = snapshot.examples
    if results.changes_read < results.changes and examples_of(snapshot, files=True):
        return False
    return all(input_of(e) in results.by_input for _, e in examples_of(snapshot, files=False))


def run_examples(snapshot: Snapshot, checkpoint: Checkpoint) -> None:
    if are_examples_run(snapshot):
        return
    results = snapshot.examples
    runner, changes = _Runner(snapshot, checkpoint), results.changes
    for _, example in examples_of(snapshot, files=False):
        runner.outcome(input_of(example))
    comments = examples_of(snapshot, files=True)
    results.sample_findings = [found for each in comments for found in runner.check_files(*each)]
    results.changes_read = changes
    snapshot.results.version += 1


def check_examples(snapshot: Snapshot) -> Iterator[Finding]:
    """The findings of the examples that have been run."""
    yield from snapshot.examples.sample_findings
    for block, example in examples_of(snapshot, files=False):
        outcome = snapshot.examples.by_input.get(input_of(example))
        if outcome is not None and outcome.accepted != example.accepted:
            place, span = Place.of(block, example), outcome.found
            if span and span.start < span.end:
                place = Place(block, *(example.start + offset for offset in span))
            yield failed_example(shortened(example.text) or "ε", outcome, place)


class _Runner:
    def __init__(self, snapshot: Snapshot, checkpoint: Checkpoint) -> None:
        from grammar_ls.ide.parsing import Parsers  # Most files have no examples.

        self._snapshot, self._parsers = snapshot, Parsers(snapshot, checkpoint)
        self._samples = Samples(snapshot.files, snapshot.file)

    def outcome(self, text: str) -> ExampleResult:
        known = self._snapshot.examples.by_input
        if text not in known:
            self._snapshot.results.add(known, text, self._parsed(text))
        return known[text]

    def _parsed(self, text: str) -> ExampleResult:
        from grammar_ls.ide.rejections import hint_for, show_rejection

        grammar = self._snapshot.grammar
        try:
            result = self._parsers.parse(text, derives=False)
        except Refusal as refusal:
            reason = str(refusal)
            return ExampleResult(None, reason[0].lower() + reason[1:-1])
        if (rejection := result.rejection) is None:
            return ExampleResult(result.accepted, "the parser ran out of budget")
        lexeme, end = rejection.found, len(text.rstrip("\r\n"))
        span = Span(lexeme.start, lexeme.end) if lexeme else Span(end, end)
        reason = show_rejection(grammar, rejection, limit=8)
        return ExampleResult(False, reason, span, hint_for(grammar, text, result))

    def check_files(self, block: Block, example: Example) -> list[Finding]:
        place = Place.of(block, example)
        try:
            files = self._samples.matching(example.text)
        except Refusal as refusal:
            return [Finding(FAILED_EXAMPLE, str(refusal), place)]
        found = list(filter(None, (self._check_file(file, example, place) for file in files)))
        if len(found) > _MAX_FAILURES + 1:
            message = f"And so on for {counted(len(found) - _MAX_FAILURES, 'more file')}."
            found[_MAX_FAILURES:] = [Finding(FAILED_EXAMPLE, message, place)]
        return found

    def _check_file(self, file: FileId, example: Example, place: Place) -> Finding | None:
        try:
            text = self._samples.text_of(file)
        except FileError as error:
            return Finding(FAILED_EXAMPLE, f"A sample cannot be read: {error}.", place)
        outcome = self.outcome(text)
        if outcome.accepted == example.accepted:
            return None
        lines, span = Lines.of(text), outcome.found or Span(0, 0)
        line, column = lines.position(span.start)
        where = f" at line {line + 1}, column {column + 1}"
        note = "It is rejected here." if outcome.found else "This is the sample."
        finding = failed_example(self._samples.name_of(file), outcome, place, where)
        return replace(finding, sample=SampleNote(Location(file, lines, span), note))
