"""A `prefer=` comment never passes to another rule, or to the whole file."""

import pytest

from grammar_ls.ide.assists.code_actions import code_actions
from tests.support import applied, at_cursor, run

PREFER = "# grammar-ls: prefer=first\n"


def action_at(fixture, title):
    snapshot, span = at_cursor(fixture)
    actions = code_actions(snapshot, span, [], [])
    return snapshot, next((a for a in actions if a.title.startswith(title)), None)


def test_it_follows_a_merged_definition():
    snapshot, action = action_at(f"S -> A\n$0A -> a\nB -> c\n{PREFER}A -> b\nC -> d\n", "Merge")
    assert applied(snapshot, action.edits) == f"S -> A\n{PREFER}A -> a | b\nB -> c\nC -> d\n"


@pytest.mark.parametrize(("start", "title"), [("x A B", "Inline"), ("x B", "Remove unreachable")])
def test_its_rule_is_not_removed(start, title):
    fixture = f"S -> {start}\n{PREFER}$0A -> a | b\nB -> b | b c\n"
    assert action_at(fixture.replace(PREFER, ""), title)[1].edits
    _, action = action_at(fixture, title)
    assert action is None or "`prefer=` comment" in action.disabled


def test_fix_keeps_such_a_rule_and_goes_on():
    result = run("fix", "-", stdin=f"S -> A | a c\n{PREFER}A -> a b\n")
    assert f"{PREFER}A -> a b" in result.stdout
    assert "S -> a " in result.stdout
