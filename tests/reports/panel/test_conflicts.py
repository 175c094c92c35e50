"""The ranking of conflicts, their fixes, and the preview of a fix."""

import pytest

from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.refusal import Refusal
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.parts import outline, page
from grammar_ls.reports.panel.preview import preview_fix, preview_make_ll1
from grammar_ls.reports.panel.ranking import conflict_list, ranking
from grammar_ls.text.edits import apply_edits
from tests.support import TEXTBOOK, snapshot_of

MIXED = """\
S -> p P | l L | q Q | e E
P -> a P a | b P b | c | a
L -> K a b
K -> ε | a | a K c
Q -> x y | x z
E -> E + E | id
"""


def searched(text, **settings):
    snapshot = snapshot_of(text, **settings)
    full_diagnostics(snapshot)
    return PanelContext(snapshot)


def kinds(context):
    return [(each["kind"], each["rule"]) for each in conflict_list(context)["conflicts"]]


def cards(context, rule):
    return page(context, "conflicts", [rule])["rules"][0]["conflicts"]


def preview(context, rule, fix):
    card = next(c for c in cards(context, rule) if fix in [each["id"] for each in c["fixes"]])
    return preview_fix(context, rule, card["at"], fix)


def test_ambiguities_come_first_and_then_what_a_click_fixes():
    found = kinds(searched(MIXED))
    assert found[0] == ("ambiguous", "E")
    assert ("fixable", "Q") in found
    order = ["ambiguous", "fixable", "lookahead", "other"]
    assert found == sorted(found, key=lambda each: order.index(each[0]))


def test_a_conflict_without_a_rewrite_needs_lookahead_or_a_hand():
    context = searched("S -> A b c\nA -> x B | y B z\nB -> u T | v T A\nT -> b d | ε\n")
    [card] = cards(context, "T")
    assert (card["kind"], card["k"]) == ("lookahead", 2)
    assert preview(context, "T", "k").summary == "After this, the grammar is LL(2)."
    hard = searched("S -> A | B\nA -> a A b | x\nB -> a B b b | y\n")
    assert kinds(hard) == [("other", "S")]


def test_no_conflict_is_left_to_the_user_before_the_searches_end():
    found = {kind for kind, _ in kinds(PanelContext(snapshot_of(MIXED)))}
    assert found == {"fixable", "pending"}


def test_a_preview_has_the_diff_and_the_outcome():
    context = searched("S -> T\n\n\n\nT -> a b | a c\n")
    found = preview(context, "T", "left-factor")
    assert found.diff == [
        "@@ -3,3 +3,5 @@",
        " ",
        " ",
        "-T -> a b | a c",
        "+T -> a T'",
        "+",
        "+T' -> b | c",
    ]
    assert found.summary == "After this, the grammar is LL(1)."


def test_a_preference_that_loses_a_sentence_warns():
    assert (
        "no longer accepted"
        in preview(searched("S -> A B\nA -> a A | ε\nB -> a B | a\n"), "A", "prefer").warning
    )
    dangling = searched("S -> if S T | x\nT -> else S | ε\n")
    found = preview(dangling, "T", "prefer")
    assert (found.warning, found.summary) == (
        None,
        "After this, the grammar is LL(1) with 1 preference.",
    )


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_every_fix_on_a_card_can_be_previewed(case):
    context = searched(case["text"])
    rules = page(context, "conflicts", outline(context)["index"]["conflicted"])["rules"]
    assert sum(len(rule["conflicts"]) for rule in rules) == outline(context)["listed"]
    for rule in rules:
        for card in rule["conflicts"]:
            assert card["fixes"] or card["kind"] != "fixable"
            for fix in card["fixes"]:
                found = preview_fix(context, rule["name"], card["at"], fix["id"])
                assert apply_edits(case["text"], found.edits) != case["text"]


def test_a_fix_whose_conflict_has_moved_is_refused():
    [card] = cards(searched("T -> a b | a c\n"), "T")
    with pytest.raises(Refusal, match="has changed"):
        preview_fix(searched("\nT -> a b | a c\n"), "T", card["at"], "left-factor")


def test_make_ll1():
    found = preview_make_ll1(searched("E -> E + id | id\n"))
    assert "+E' -> + id E' | ε" in found.diff
    assert "left recursion" in found.notes[0]
    with pytest.raises(Refusal, match="already LL"):
        preview_make_ll1(searched("S -> a\n"))


def test_an_lr_method_lists_only_its_own_conflicts():
    text = "S -> T | E\nT -> a b | a c\nE -> E + E | id\n"
    context = searched(text, method="lalr")
    [card] = cards(context, "E")
    assert kinds(context) == [("ambiguous", "E")]
    assert (card["code"], len(card["ambiguity"]["trees"])) == ("lr-conflict", 2)
    assert card["lines"][0].startswith("Shift/reduce conflict")
    assert not ranking(context)["canMakeLL1"]
    assert preview(context, "E", "precedence").summary.endswith("After this: LALR(1).")
    assert kinds(searched(text, method="any")) == [("ambiguous", "E")]


def test_an_lr_conflict_offers_the_method_that_has_none():
    context = searched("# grammar-ls: method=slr\nS -> L = R | R\nL -> * R | id\nR -> L\n")
    [(kind, rule)] = kinds(context)
    assert kind == "other"
    assert "+# grammar-ls: method=lalr" in preview(context, rule, "method").diff


def test_a_wrong_expect_is_listed():
    context = searched("%expect 3\n%%\ns: 'a' ;\n", family="yacc", method="lalr")
    assert "`%expect` says 3" in cards(context, "s")[0]["lines"][0]
