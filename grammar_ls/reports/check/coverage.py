"""`check --coverage`: parses the accepted examples, to see which alternatives they use."""

from collections.abc import Iterator
from contextlib import suppress

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.checks.coverage import Coverage, Taken, check_coverage
from grammar_ls.ide.diagnostics.examples import examples_of, input_of
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.project.samples import Samples
from grammar_ls.refusal import Refusal
from grammar_ls.text.files import FileError


def coverage(snapshot: Snapshot, checkpoint: Checkpoint) -> Coverage:
    parsers, taken = Parsers(snapshot, checkpoint), Taken()
    for text in _accepted_texts(snapshot):
        with suppress(Refusal):
            result = parsers.parse(text)
            steps = result.replay() if result.accepted else ()
            taken.update((step.stack.top, step.alternative) for step in steps if step.stack)
    return check_coverage(snapshot.grammar, taken)


def _accepted_texts(snapshot: Snapshot) -> Iterator[str]:
    """What cannot be read is a `failed-example` already."""
    yield from (input_of(e) for _, e in examples_of(snapshot, files=False) if e.accepted)
    samples = Samples(snapshot.files, snapshot.file)
    for _, example in examples_of(snapshot, files=True):
        with suppress(Refusal):
            for file in samples.matching(example.text) if example.accepted else ():
                with suppress(FileError):
                    yield samples.text_of(file)
