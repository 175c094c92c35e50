import pytest

from grammar_ls.ide.assists.code_actions import code_actions
from grammar_ls.ide.assists.make_ll1.report import verdict
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from tests.support import at_cursor, snapshot_of


@pytest.mark.parametrize(
    ("text", "is_offered"),
    [
        ("E -> $0E + a | a", True),
        ("S -> $0A | a b\nA -> a", True),
        ("S -> A | a b\nA -> $0a", False),
        ("S <- $0'a' 'b' / 'a'", False),
    ],
)
def test_it_is_a_quick_fix_on_a_conflict(text, is_offered):
    titles = [action.title for action in code_actions(*at_cursor(text), only=["quickfix"])]
    assert any(title.startswith("Make LL(1)") for title in titles) == is_offered


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("s -> if c s t | x\nt -> else s | ε", "`t` is ambiguous"),
        ("S -> A | B\nA -> a A b | 0\nB -> a B b b | 1", "lessens the conflict in `S`"),
        ("%%\ne : e '+' K { $$ = 1; } | K ;", "code"),
    ],
)
def test_it_says_why_nothing_changed(text, reason):
    outcome = make_ll1(snapshot_of(text))
    summary = verdict(outcome, full_diagnostics(outcome.after))
    assert summary.startswith("Nothing was changed.")
    assert reason in summary
