"""What `fix` and the panel say about code that depends on the rules."""

import pytest

from grammar_ls.ide.assists.make_ll1.report import report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.reports.panel.context import PanelContext
from grammar_ls.reports.panel.preview import preview_make_ll1
from tests.support import run, snapshot_of

HIDDEN = {
    "antlr": "grammar G;\ns : call | 'x' '=' 'y' ;\ncall : 'x' '(' ')' ;\n",
    "lark": 'start: call | "x" "=" "y"\ncall: "x" "(" ")"\n',
    "coco": 'COMPILER s\nPRODUCTIONS\ns = call | "x" "=" "y" .\ncall = "x" "(" ")" .\nEND s.\n',
    "yacc": "%%\ns : call | 'x' '=' 'y' ;\ncall : 'x' '(' ')' ;\n",
}
DANGLING = "grammar G;\ns : 'if' s | 'if' s 'else' s | 'x' ;\n"


def fixed(text, **settings):
    outcome = make_ll1(snapshot_of(text, **settings))
    return outcome.after, report(outcome, outcome.after.diagnostics)


@pytest.mark.parametrize(("family", "word"), [("antlr", "listener"), ("lark", "transformer")])
def test_a_rule_that_code_may_use_stays(family, word):
    after, said = fixed(HIDDEN[family], family=family)
    assert after.sets.ll1 and "call" in after.grammar.rules
    assert "no longer in any tree (1 rule): `call`." in said
    assert "Trees change shape in (1 rule): `s" in said and word in said


def test_an_unproductive_rule_that_code_may_use_stays():
    after, said = fixed('start: "a" | u\nu: u "b"\n', family="lark")
    assert "u" in after.grammar.rules and "It would remove `u`" in said


@pytest.mark.parametrize(("family", "word"), [("coco", "parser method"), ("yacc", "actions")])
def test_a_removed_rule_is_named(family, word):
    after, said = fixed(HIDDEN[family], family=family)
    assert "call" not in after.grammar.rules
    assert "Removed (1 rule): `call`." in said and word in said


def test_the_preview_says_the_same():
    snapshot = snapshot_of(HIDDEN["yacc"], family="yacc")
    effects = preview_make_ll1(PanelContext(snapshot)).effects
    assert "Added (1 rule): `s_tail`." in effects
    assert all(line in fixed(HIDDEN["yacc"], family="yacc")[1] for line in effects)


def test_brackets_change_no_tree_but_a_loop_does():
    _, said = fixed("grammar G;\ns : 'a' 'b' | 'a' 'c'* e ;\ne : e '+' 'x' | '(' e ')' | 'x' ;\n")
    assert "Trees change shape in (1 rule): `e`." in said
    assert "trees keep their shape" in fixed(DANGLING)[1]


def test_hundreds_of_changes_are_told_briefly():
    rules = "".join(f"r{i} : r{i} 'a{i}' | 'b{i}' r{i + 1} ;\n" for i in range(200))
    _, said = fixed(f"grammar G;\n{rules}r200 : 'x' ;\n")
    assert "(200 rules)" in said and "And 180 more." in said
    assert len(said.splitlines()) < 30


def test_the_words_agree_with_the_exit_status():
    result = run("fix", "-", stdin=DANGLING)
    assert result.returncode == 0
    assert "only a hint: ANTLR 4 does not need an LL(1) grammar." in result.stderr
    assert result.stderr.endswith("so the exit status is 0.\n")
    result = run("fix", "-", "--set", "method=ll", stdin=DANGLING)
    assert result.returncode == 1
    assert "hint" not in result.stderr and "status" not in result.stderr


def test_plain_bnf_hears_nothing_of_code():
    said = run("fix", "-", stdin="E -> E + n | n\n").stderr
    assert said == (
        "Done:\n  Removed left recursion from `E`.\nMade 1 change. The grammar is now LL(1).\n"
    )
