"""`check --coverage`: the alternatives that no accepted example uses."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

from grammar_ls.analysis.budget import Checkpoint
from grammar_ls.grammar.graph import closure
from grammar_ls.ide.config.sample_files import sample_files
from grammar_ls.ide.diagnostics.examples import examples_of, input_of
from grammar_ls.ide.display import show_choice
from grammar_ls.ide.findings import Finding, Place
from grammar_ls.ide.parsing import Parsers
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.nodes import Group, Repeat
from grammar_ls.text.files import FileError, read_file


class Coverage(NamedTuple):
    findings: list[Finding]
    used: int
    total: int


def coverage(snapshot: Snapshot, checkpoint: Checkpoint) -> Coverage:
    """What lies within an unused alternative counts as unused, but is not listed again."""
    grammar, cfg = snapshot.grammar, snapshot.grammar.cfg
    taken = _taken(snapshot, checkpoint)
    entered = {head for head, _ in taken}
    rows = closure(cfg.starts, lambda n: [s for b in cfg.alternatives[n] for s in b if s >= 0])
    # A counted repetition has several helpers for the same text, so the text is the key.
    used: dict[Place, bool] = {}
    findings: dict[Place, Finding] = {}
    for head in sorted(rows, key=grammar.position):
        origin = grammar.origin(head)
        if grammar.is_lexical(head) or not isinstance(origin.node, Group | Repeat | None):
            continue
        rule = origin.definition.rule.head
        for index, choice in enumerate(origin.choices):
            if choice.alternative is None:
                continue
            place = Place.of(choice.definition.block, choice.alternative)
            is_implied = isinstance(origin.node, Repeat) and origin.node.low and head in entered
            used[place] = used.get(place, False) or (head, index) in taken or bool(is_implied)
            if origin.node is None or head in entered:
                message = f"No accepted example uses `{show_choice(choice)}` in `{rule.text}`."
                findings[place] = Finding("uncovered", message, place, rule.name)
    unused = [finding for place, finding in findings.items() if not used[place]]
    return Coverage(unused, sum(used.values()), len(used))


def _taken(snapshot: Snapshot, checkpoint: Checkpoint) -> set[tuple[int, int | None]]:
    parsers, taken = Parsers(snapshot, checkpoint), set[tuple[int, int | None]]()
    for text in _accepted_texts(snapshot):
        with suppress(Refusal):
            result = parsers.parse(text)
            steps = result.replay() if result.accepted else ()
            taken.update((step.stack.top, step.alternative) for step in steps if step.stack)
    return taken


def _accepted_texts(snapshot: Snapshot) -> Iterator[str]:
    """What cannot be read is a `failed-example` already."""
    yield from (input_of(e) for _, e in examples_of(snapshot, files=False) if e.accepted)
    for _, example in examples_of(snapshot, files=True):
        with suppress(Refusal):
            for path in sample_files(snapshot.config.path, example.text) * example.accepted:
                with suppress(FileError):
                    yield read_file(path, is_grammar=False).text
