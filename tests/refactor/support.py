"""Helpers for the tests of refactorings."""

from collections import Counter

from grammar_ls.ide.assists.code_actions import MAKE_LL1, chosen_action, code_actions
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.syntax.nodes import walk
from grammar_ls.text.edits import Span, apply_edits
from tests.reference import sentences_up_to
from tests.support import applied, at_cursor, plain_rules


def actions_at(snapshot, span, only=()):
    """With those that were put off worked out."""
    for action in code_actions(snapshot, span, only):
        if action.assist and action.edits is None and not action.disabled:
            yield chosen_action(snapshot, action.span, action.assist.id)
        elif action.kind != MAKE_LL1:
            yield action


def find(fixture, title, only=()):
    snapshot, span = at_cursor(fixture)
    actions = list(actions_at(snapshot, span, only))
    found = [action for action in actions if title in action.title]
    assert found, [action.title for action in actions]
    return snapshot, found[0]


def check(title, before, after, only=()):
    """The first action at `$0` whose title holds `title` gives `after`, and keeps the language."""
    snapshot, action = find(before, title, only)
    assert action.disabled is None
    assert applied(snapshot, action.edits) == after
    assert language(snapshot.edited(after)) == language(snapshot)


def refusal(title, fixture):
    _, action = find(fixture, title)
    assert action.edits is None
    return action.disabled


def titles(fixture, only=()):
    return [action.title for action in actions_at(*at_cursor(fixture), only)]


def language(snapshot, length=5):
    return sentences_up_to(plain_rules(snapshot.grammar.cfg), length)


def comments(snapshot):
    return Counter(c.text.rstrip() for block in snapshot.tree.blocks for c in block.comments)


def syntax_errors(snapshot):
    return sum(len(block.problems) for block in snapshot.tree.blocks)


def spans_in(snapshot, definition):
    """A cursor on the head, and a cursor on and a selection of every node."""
    block, rule = definition
    spans = [snapshot.tree.span(block, node) for node in walk(rule.alternatives)]
    head = snapshot.tree.span(block, rule.head).start
    return list(dict.fromkeys([Span(head, head), *(Span(s.start, s.start) for s in spans), *spans]))


def rewrites(snapshot, places=None, rng=None):
    """The text after `fix` and after each refactoring, with what was done.

    `places` limits how many diagnostics, and how many cursors and selections, are tried.
    """
    outcome = make_ll1(snapshot)
    results = {apply_edits(snapshot.text, outcome.edits): " ".join(["fix:", *outcome.done])}
    found = [Span(d.span.start, d.span.start) for d in snapshot.diagnostics]
    own = [each for each in snapshot.tree.own_definitions() if not each.rule.token]
    cursors = [span for definition in own for span in spans_in(snapshot, definition)]
    for spans in found, cursors:
        for span in rng.sample(spans, min(places, len(spans))) if places else spans:
            for action in actions_at(snapshot, span):
                if action.assist and action.edits:
                    results.setdefault(applied(snapshot, action.edits), action.title)
    results.pop(snapshot.text, None)
    return results
