"""On real files, rewrites add no syntax error and lose no comment."""

import os
import random

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Span, apply_edits
from grammar_ls.text.files import read_file
from tests.refactor.support import actions_at, comments, spans_in, syntax_errors
from tests.support import corpus

PLACES = int(os.environ.get("GRAMMAR_LS_PLACES", "4"))  # Diagnostics, and cursors, in each file.


def starts(snapshot):
    return [snapshot.grammar.cfg.names[start] for start in snapshot.grammar.cfg.starts]


def assert_nothing_lost(before, text, title):
    after = before.edited(text)
    assert syntax_errors(after) <= syntax_errors(before), title
    assert comments(before) <= comments(after), title
    assert starts(after) == starts(before), title


@pytest.mark.parametrize(("path", "row"), corpus())
def test_actions_and_fix(path, row):
    snapshot, rng = Snapshot.of(read_file(path).text), random.Random(0)
    found = [Span(d.span.start, d.span.start) for d in snapshot.diagnostics]
    cursors = [span for d in snapshot.tree.definitions() for span in spans_in(snapshot, d)]
    results = {
        apply_edits(snapshot.text, action.edits): action.title
        for spans in (found, cursors)
        for span in rng.sample(spans, min(PLACES, len(spans)))
        for action in actions_at(snapshot, span)
        if action.assist and action.edits
    }
    for text, title in results.items():
        assert_nothing_lost(snapshot, text, title)
    if len(snapshot.grammar.rules) < 700:
        outcome = make_ll1(snapshot)
        assert_nothing_lost(snapshot, apply_edits(snapshot.text, outcome.edits), "fix")
        assert len(outcome.after.text) < 3 * len(snapshot.text) + 200
        assert outcome.obstacles or not outcome.after.sets.left_recursive
