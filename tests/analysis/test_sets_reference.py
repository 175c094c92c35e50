"""The LL(1) sets, their rounds and their reasons, against the definitions."""

from itertools import pairwise

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.rounds import first_rounds, follow_rounds
from grammar_ls.analysis.why import Reason, why_member
from grammar_ls.grammar.cfg import END, Terminal
from tests import reference
from tests.analysis.support import grammars, sets_of

EXPRESSIONS = "E -> T X ; X -> + T X | ε ; T -> F Y ; Y -> * F Y | ε ; F -> ( E ) | a"


def strings(sets, bitset):
    return {() if t == END else (sets.cfg.terminal(t).name,) for t in sets.cfg.terminals_in(bitset)}


def test_sets_equal_the_reference():
    for rules in grammars(500):
        sets, naive = sets_of(rules), reference.Lookahead(rules, 1)
        names = list(rules)
        follow, predict = naive.follow(), naive.predict()
        for head, name in enumerate(names):
            assert sets.nullable[head] == (name in reference.nullable(rules)), rules
            assert sets.productive[head] == (name in reference.productive(rules)), rules
            assert strings(sets, sets.first[head]) == naive.first([name]) - {()}, rules
            assert strings(sets, sets.follow[head]) == follow[name], rules
            assert [strings(sets, row) for row in sets.predict(head)] == predict[name], rules
        recursive = reference.left_recursive(rules)
        conflicts = {name for name, _, _ in naive.clashes(strong=True)}
        assert {names[head] for head in sets.left_recursive} == recursive, rules
        assert {names[head] for head in sets.conflicts} == conflicts, rules
        assert sets.ll1 == (not recursive and not conflicts)


def test_unreachable_rules_add_nothing_to_reachable_follow_sets():
    for rules in grammars(200):
        live = {name: rules[name] for name in rules if name in reference.reachable(rules)}
        whole, part = sets_of(rules), sets_of(live)
        for head, name in enumerate(live):
            follow = whole.follow[list(rules).index(name)]
            assert strings(whole, follow) == strings(part, part.follow[head])


def test_rounds_end_at_the_sets():
    for rules in grammars(150):
        sets, order = sets_of(rules), range(len(rules))[::-1]
        first, follow = (
            first_rounds(sets, order, Budget(10**6)),
            follow_rounds(sets, order, Budget(10**6)),
        )
        assert first[-1] == {head: (sets.first[head], sets.nullable[head]) for head in order}
        assert follow[-1] == {head: sets.follow[head] for head in order}


def test_rounds_follow_the_given_order():
    sets = sets_of(EXPRESSIONS)
    growth = [row[0].terminals.bit_count() for row in first_rounds(sets, range(5), Budget(10**6))]
    assert growth == [0, 0, 0, 2, 2]
    assert len(first_rounds(sets, range(5)[::-1], Budget(10**6))) == 3
    assert first_rounds(sets, range(5), Budget(10)) is None


def test_helpers_take_no_rounds():
    sets = sets_of("S -> S#1 ; S#1 -> S#2 ; S#2 -> A x ; A -> a")
    assert [list(row) for row in follow_rounds(sets, [3, 0], Budget(10**6))] == [[3, 0]] * 3
    assert len(first_rounds(sets, [3, 0], Budget(10**6))) == 3


def test_why_gives_the_shortest_chain():
    sets = sets_of(EXPRESSIONS)
    plus = ~sets.cfg.terminals.index(Terminal("+"))
    assert why_follow(sets, 4, plus) == [
        Reason(2, 0, 0, "ends"),
        Reason(0, 0, 0, "precedes", follower=1),
        Reason(1, 0, 0, "begins"),
    ]
    assert why_follow(sets, 1, END) == [Reason(0, 0, 1, "ends"), Reason(0, None, None, "start")]
    assert why_first(sets, 0, plus) == []
    assert why_follow(sets, 4, plus, Budget(1)) is None


def test_every_member_has_a_connected_chain():
    def source(sets, step):
        if step.reason in ("start", "ends"):
            return END if step.reason == "start" else step.nonterminal
        return symbol_at(sets, step, step.follower or step.position)

    def subject(sets, step):
        if step.reason in ("start", "begins"):
            return step.nonterminal
        return symbol_at(sets, step, step.position)

    def symbol_at(sets, step, position):
        return sets.cfg.alternatives[step.nonterminal][step.alternative][position]

    for rules in grammars(150):
        sets = sets_of(rules)
        for why, table in (why_first, sets.first), (why_follow, sets.follow):
            for head in range(len(rules)):
                for terminal in sets.cfg.terminals_in(table[head]):
                    chain = why(sets, head, terminal)
                    assert subject(sets, chain[0]) == head
                    assert source(sets, chain[-1]) == terminal
                    assert all(source(sets, a) == subject(sets, b) for a, b in pairwise(chain))


def why_first(sets, nonterminal, terminal):
    return why_member(sets, False, nonterminal, terminal, Budget(10**6))


def why_follow(sets, nonterminal, terminal, budget=None):
    return why_member(sets, True, nonterminal, terminal, budget or Budget(10**6))
