"""A rewrite keeps what labels, marks and types mean, or says which is in its way."""

import pytest

from grammar_ls.ide.assists.make_ll1.report import report
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from tests.refactor.support import refusal
from tests.support import snapshot_of


def fixed(text, **settings):
    outcome = make_ll1(snapshot_of(text, **settings))
    return outcome.after.text, report(outcome, full_diagnostics(outcome.after))


@pytest.mark.parametrize(
    ("text", "obstacle"),
    [
        ("grammar A;\ne : a=e '*' b=e | e '+' e | 'x';", "`a=e`"),
        ("grammar A;\ne : e '*' b=e | e '+' e | 'x';", "`b=e`"),
        ("grammar A;\ne : '-' b=e | e '+' e | 'x';", "`b=e`"),
        ("grammar A;\ne : e '*' e {f();} | e '+' e | 'x';", "`{f();}`"),
        ("grammar A;\ne : e '*' e # M | e '+' e # P | 'x' # X;", "`# M`"),
        ("grammar A;\ne : e op=('*'|'/') e | 'x';", "`op=('*'|'/')` would be set several times"),
        ("%left '+'\n%%\ne : e '+' e {$$=1;} | 'x' ;", "`{$$=1;}`"),
        ("%type <i> e\n%%\ne : e '+' e | e '*' e | N ;", "`e` has a `%type`"),
        ("%type <i> a\n%%\ns : a | K L ;\na : K M ;", "`a` has a `%type`"),
        ('start: a | b\n!a: "k" "="\n!b: "k" "!"\n%ignore " "', "is marked `!`"),
        ("# grammar-ls: prefer=first\ne -> e + e | x", "has a preference"),
        ('s ::= "c" q | r\nr ::= "c"+\nq ::= "c" q', "`q` derives no sentence"),
    ],
)
def test_fix_names_what_is_in_its_way(text, obstacle):
    after, said = fixed(text)
    assert after == text and obstacle in said


def test_a_label_that_makes_a_list_may_be_repeated():
    after, _ = fixed("grammar A;\ne : e ops+='*' e | 'x';")
    assert "".join(after.split()) == "grammarA;e:'x'(ops+='*''x')*;"


def test_inlining_does_not_set_a_label_twice():
    assert "`x='k'`" in refusal("Inline", "grammar A;\ns : a a;\n$0a : x='k';")


@pytest.mark.parametrize("mark", ["?", "!", "?!"])
def test_new_rules_take_the_marks_of_lark(mark):
    after, _ = fixed(f'start: e\n{mark}e: e "+" e | e "*" e | "x"\n', family="lark")
    assert f"\n{mark}multiplicative_e: " in after


def test_the_advice_for_operators_is_to_declare_them():
    _, said = fixed("%%\ne : e '+' e {$$=1;} | 'x' ;")
    assert "as in `%left '+'`" in said and "settle how its operators group" in said
    assert "drop the alternative" not in said


def test_a_word_for_the_empty_string_stays_empty():
    after, _ = fixed("<l> ::= <l> <i> | _empty_list_\n<i> ::= [a-z]+\n")
    assert after == "<l> ::= <i>*\n<i> ::= [a-z]+\n"
