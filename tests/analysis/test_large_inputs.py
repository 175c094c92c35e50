"""Sizes at which recursion would overflow, and quadratic work would run out of steps."""

import pytest

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.derivations.sentences import shortest_sentence, shortest_sentences
from grammar_ls.analysis.derivations.trees import bracketed
from grammar_ls.analysis.ll.explain import Explainer
from grammar_ls.analysis.ll.ktables import KTables
from grammar_ls.analysis.why import WHY_STEPS, why_member
from grammar_ls.grammar.cfg import END
from tests.analysis.support import expansions, parse, sets_of
from tests.support import snapshot_of

SIZE = 4000


def test_a_long_chain():
    chain = {f"A{i}": [[f"A{i + 1}"]] for i in range(SIZE)}
    sets = sets_of({"S": [["A0"], ["a"]], **chain, f"A{SIZE}": [["a"], ["a", "b"]]})
    explainer, last = Explainer(sets), SIZE + 1
    assert explainer.least_k(last, [0, 1]) == 2
    assert explainer.example(0, [0, 1], k=2).lookahead == ("a", None)
    assert explainer.ambiguity(0, [0, 1]).sentence == ("a",)
    assert KTables(sets, 2).follow(last) == [()]
    assert len(why_member(sets, True, last, END, Budget(WHY_STEPS))) == SIZE + 2
    assert shortest_sentence(sets, 0) == ("a",)
    assert shortest_sentences(sets, 5).sentences == [("a",), ("a", "b")]
    assert parse(sets, "a b").accepted


def test_a_wide_rule():
    sets = sets_of({"S": [[f"k{i // 2}", "xy"[i % 2]] for i in range(SIZE)]})
    explainer = Explainer(sets)
    assert explainer.least_k(0, range(SIZE)) == 2
    assert len(explainer.conflicts_at(0, 1)) == SIZE // 2
    assert len(explainer.example(0, range(SIZE)).continuations) == 2
    assert expansions(parse(sets, "k77 y").tree) == [(0, 155)]


@pytest.mark.parametrize("grammar", ["L -> x L | x", "L -> L x | x", "L -> x L | x | x"])
def test_a_long_input(grammar):
    sets = sets_of(grammar)
    assert bracketed(sets.cfg, parse(sets, "x" * SIZE).tree).count("L[") == SIZE


def test_the_one_long_sentence_of_a_chain():
    sets = sets_of({f"A{i}": [["a", f"A{i + 1}"]] for i in range(10_000)})
    found = shortest_sentences(sets, 1)
    assert ([len(sentence) for sentence in found.sentences], found.is_cut) == ([10_001], False)


def test_precedence_in_a_long_rule_full_of_actions():
    keywords = "".join(f"| K{number} {{ act(); }}\n" for number in range(3000))
    text = f"%left '+'\n%right NEG\n%%\ne : e '+' e\n{keywords}| '+' {{ a; }} e %prec NEG ;"
    snapshot = snapshot_of(text, family="yacc")
    grammar, head = snapshot.grammar, snapshot.grammar.rules["e"]
    assert grammar.precedence.own_levels(head) == {3001: (2, "right")}
    assert grammar.mid_rule_actions == {(head, 3001): (1,)}
    bindings = snapshot.decisions.by_precedence[head]
    assert bindings[-1].right > bindings[0].left
