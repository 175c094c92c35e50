"""What must hold of every feature, on real files and on damaged ones."""

import random
from contextlib import suppress
from itertools import pairwise

import pytest

from grammar_ls.ide.editing.calls import incoming_calls, outgoing_calls
from grammar_ls.ide.editing.completion import complete
from grammar_ls.ide.editing.folding import folds
from grammar_ls.ide.editing.inlay_hints import inlay_hints
from grammar_ls.ide.editing.outline import outline
from grammar_ls.ide.editing.references import definitions, occurrences, rule_at
from grammar_ls.ide.editing.rename import rename
from grammar_ls.ide.editing.selection import selections
from grammar_ls.ide.editing.semantic_tokens import semantic_tokens
from grammar_ls.refusal import Refusal
from grammar_ls.text.edits import Span
from grammar_ls.text.files import read_file
from grammar_ls.text.lines import LINE_BREAK
from tests.ide.editing.samples import SAMPLES, damaged
from tests.support import applied, corpus, snapshot_of


def check_whole_file(snapshot):
    text, whole = snapshot.text, Span(0, len(snapshot.text))
    tokens = list(semantic_tokens(snapshot.grammar, whole))
    assert all(a.start < a.end <= b.start for a, b in pairwise(tokens))
    assert not any(LINE_BREAK.search(text, start, end) for start, end, _ in tokens)
    for name, _, span, head in outline(snapshot.tree):
        assert name and span.start <= head.start < head.end <= span.end
    assert all(a.first_line < b.first_line for a, b in pairwise(folds(snapshot)))
    assert all(hint.label.endswith("}") for hint in inlay_hints(snapshot, whole))


def check_cursor(snapshot, offset):
    for item in complete(snapshot, offset).items:
        assert item.edit.start <= offset <= item.edit.end
        assert not LINE_BREAK.search(snapshot.text, item.edit.start, item.edit.end)
    chain = [Span(offset, offset), *selections(snapshot, offset)]
    assert all(b.start <= a.start and a.end <= b.end for a, b in pairwise(chain))
    found = {occurrence.span for occurrence in occurrences(snapshot, offset)}
    assert found.issuperset(found.span for found in definitions(snapshot, offset))
    if name := rule_at(snapshot, offset):
        for call in incoming_calls(snapshot.grammar, name):
            assert found.issuperset(call.spans)
        assert all(call.spans for call in outgoing_calls(snapshot.grammar, name))


@pytest.mark.parametrize("notation", SAMPLES)
def test_damaged_grammars(notation):
    rng = random.Random(notation)
    for _ in range(20):
        snapshot = snapshot_of(damaged(rng, SAMPLES[notation]), inlay_hints=True)
        check_whole_file(snapshot)
        for offset in rng.choices(range(len(snapshot.text) + 1), k=8):
            check_cursor(snapshot, offset)
            with suppress(Refusal):
                renamed = snapshot.edited(applied(snapshot, rename(snapshot, offset, "Q")))
                assert len(renamed.grammar.rules) == len(snapshot.grammar.rules)


@pytest.mark.parametrize(("path", "row"), corpus())
def test_corpus(path, row):
    snapshot = snapshot_of(read_file(path).text, inlay_hints=True)
    check_whole_file(snapshot)
    for offset in random.Random(0).choices(range(len(snapshot.text)), k=20):
        check_cursor(snapshot, offset)
