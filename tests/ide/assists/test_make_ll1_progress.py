"""Make LL(1) never ends with more conflicts, and does at least what the single fixes can."""

import random

import pytest

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.ide.assists.conflict_fixes import conflict_fixes, edits_of_fix
from grammar_ls.ide.assists.make_ll1 import tries
from grammar_ls.ide.assists.make_ll1.report import report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.preview import preview_make_ll1
from grammar_ls.reports.panel.ranking import conflicts_by_rule
from grammar_ls.text.edits import apply_edits
from tests.real_files import real_files, snapshot_at
from tests.refactor.test_properties import NOTATIONS, SEEDS, random_text
from tests.support import mostly_slow, snapshot_of

# Without its left recursion, this has two conflicts in place of one.
TANGLED = "A -> B A | a\nB -> A B | b\n"
# Only a long inlining shows that a name is what the two statements share.
LEVELS = 12
DEEP = (
    's ::= ID "=" e0 ";" | e0 ";"\n'
    + "".join(f'e{i} ::= e{i + 1} ("a{i}" e{i + 1} | "b{i}" e{i + 1})*\n' for i in range(LEVELS))
    + f'e{LEVELS} ::= ID | NUMBER | STRING | "(" e0 ")" | "[" e0 "]" | "-" e{LEVELS}\n'
)


def conflicts(snapshot):
    return sum(bool(diagnostic.code.counted_as) for diagnostic in snapshot.diagnostics)


def fixes_that_help(snapshot):
    """The buttons of the panel that rewrite the grammar, and leave fewer conflicts."""
    full_diagnostics(snapshot)
    keeps_rules = snapshot.tree.notation.format.family in ("antlr", "lark")
    cards = (card for cards in conflicts_by_rule(snapshot).values() for card in cards)
    for fix in (f for c in cards for f in conflict_fixes(snapshot, c.diagnostics, uninterrupted)):
        try:
            edits = edits_of_fix(snapshot, fix, uninterrupted) if fix.action.assist else []
        except Refusal:
            continue
        after = snapshot.edited(apply_edits(snapshot.text, edits))
        is_barred = keeps_rules and snapshot.grammar.rules.keys() - after.grammar.rules.keys()
        if conflicts(after) < conflicts(snapshot) and not is_barred:
            yield fix.action.title


def assert_does_all_it_can(snapshot):
    outcome = make_ll1(snapshot)
    assert conflicts(outcome.after) <= conflicts(snapshot), snapshot.text
    if conflicts(outcome.after) and not (outcome.limit or snapshot.tree.notation.ordered):
        assert not list(fixes_that_help(outcome.after)), snapshot.text
        assert not make_ll1(outcome.after).done, snapshot.text


@pytest.mark.parametrize("prefers", [False, True])
def test_it_does_not_add_conflicts(prefers):
    snapshot = snapshot_of(TANGLED)
    assert conflicts(make_ll1(snapshot, prefers=prefers).after) <= conflicts(snapshot)


def test_only_the_step_that_adds_conflicts_is_undone():
    text = f"S -> a A | b E | c P\n{TANGLED}E -> E + n | n\nP -> p | p q\n"
    outcome = make_ll1(snapshot_of(text))
    assert TANGLED in outcome.after.text
    assert [d.finding.rule for d in outcome.after.diagnostics if d.code.counted_as] == ["A"]
    assert "`A`: Removing its left recursion would add 1 conflict." in outcome.obstacles[-1]


def test_a_step_stays_if_preferences_settle_what_it_adds():
    snapshot = snapshot_of('s ::= "c" (s | "a")+ | ""')
    assert not make_ll1(snapshot).done
    assert conflicts(make_ll1(snapshot, prefers=True).after) == 0


def test_it_reaches_what_a_button_reaches():
    assert list(fixes_that_help(snapshot_of(DEEP)))
    assert make_ll1(snapshot_of(DEEP)).ll1


@pytest.mark.parametrize("budget", ["_ROOM", "_THOROUGH_STEPS"])
def test_it_says_when_a_budget_ran_out(budget, monkeypatch):
    monkeypatch.setattr(tries, budget, 0)
    outcome = make_ll1(snapshot_of(DEEP))
    assert "budget" in report(outcome, outcome.after.diagnostics)
    with pytest.raises(Refusal, match="budget"):
        preview_make_ll1(PanelContext(snapshot_of(DEEP)))


@pytest.mark.parametrize("k", [1, 2])
def test_the_preview_counts_as_the_report_does(k):
    snapshot = snapshot_of("S -> i S | i S e S | x P\nP -> p q | p r\n", k=k)
    outcome = make_ll1(snapshot)
    assert "1 conflict remains of 2" in report(outcome, outcome.after.diagnostics)
    assert "has 1 conflict, where it now has 2" in preview_make_ll1(PanelContext(snapshot)).summary


@pytest.mark.parametrize("notation", mostly_slow(NOTATIONS, quick=1))
def test_random_grammars(notation):
    for seed in range(2 * SEEDS):
        snapshot = snapshot_of(random_text(random.Random(seed), NOTATIONS[notation]))
        assert_does_all_it_can(snapshot)
        assert conflicts(make_ll1(snapshot, prefers=True).after) <= conflicts(snapshot)


@pytest.mark.parametrize("path", real_files(max_bytes=3000))
def test_real_grammars(path):
    assert_does_all_it_can(snapshot_at(path))
