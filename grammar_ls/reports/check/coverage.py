"""`check --coverage`: parses the accepted examples, to see which alternatives they use."""

from collections.abc import Iterator
from contextlib import suppress

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.ide.checks.coverage import Coverage, Taken, check_coverage
from grammar_ls.ide.config.sample_files import sample_files
from grammar_ls.ide.diagnostics.examples import examples_of, input_of
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.text.files import FileError, read_file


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
    for _, example in examples_of(snapshot, files=True):
        with suppress(Refusal):
            for path in sample_files(snapshot.config.path, example.text) * example.accepted:
                with suppress(FileError):
                    yield read_file(path, is_grammar=False).text
