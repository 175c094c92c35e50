"""Full and strong LL(k): verdicts, sets and tables."""

from itertools import combinations

import pytest

from grammar_ls.analysis.budget import Budget, OutOfBudget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.ll.explain import Explainer, least_k
from grammar_ls.analysis.ll.ktables import KTables
from tests import reference
from tests.analysis.support import AB, BCD, LETTER, TEXTBOOK, grammars, sets_of, without_classes

NOT_STRONG = "S -> a A a a | b A b a ; A -> b | ε"


def names(lookaheads):
    return [tuple(token.name for token in lookahead) for lookahead in lookaheads]


def roots_of(sets):
    grammar = Canonical(sets)
    return [sets.cfg.names[grammar.original[root]] for root in grammar.roots]


def components(pairs):
    groups = []
    for pair in map(set, pairs):
        apart = [group for group in groups if not group & pair]
        groups = [*apart, pair.union(*(group for group in groups if group & pair))]
    return sorted(tuple(sorted(group)) for group in groups)


@pytest.mark.parametrize("case", TEXTBOOK, ids=lambda case: case["name"])
def test_textbook(case):
    sets = sets_of(case["text"])
    assert least_k(sets) == case["least_k"]
    assert least_k(sets, strong=True) == case["least_strong_k"]
    if expected := case.get("k_sets"):
        tables = KTables(sets, expected["k"])
        for head, name in enumerate(sets.cfg.names):
            assert names(tables.first(head)) == list(map(tuple, expected["first"][name]))
            assert names(tables.follow(head)) == list(map(tuple, expected["follow"][name]))


@pytest.mark.parametrize("strong", [False, True])
@pytest.mark.parametrize(("terminals", "count"), [("ab", 150), (["a", "b", "c", AB, BCD], 40)])
def test_conflicts_equal_the_reference(strong, terminals, count):
    for rules in grammars(count, terminals):
        sets = sets_of(rules)
        explainer, roots = Explainer(sets), roots_of(sets)
        naive = {
            k: reference.Lookahead(without_classes(rules), k, roots).clashes(strong=strong)
            for k in ((1, 2, 3) if terminals == "ab" else (1, 2))
        }
        for head, name in enumerate(rules):
            for k, clashes in naive.items():
                expected = components((i, j) for rule, i, j in clashes if rule == name)
                assert explainer.conflicts_at(head, k, strong=strong) == expected, (rules, name, k)
            for pair in combinations(range(len(rules[name])), 2):
                least = next((k for k in naive if (name, *pair) not in naive[k]), None)
                assert explainer.least_k(head, pair, len(naive), strong=strong) == least, rules
        least = next((k for k in naive if not naive[k]), None)
        verdict = least_k(sets, len(naive), strong=strong)
        assert verdict == (None if reference.left_recursive(rules) else least)
        assert (verdict == 1) == sets.ll1


@pytest.mark.parametrize("few_rules", [False, True])
def test_sets_and_tables_equal_the_reference(few_rules):
    for number, rules in enumerate(grammars(150, "ab")):
        sets, k = sets_of(rules), 1 + number % 3
        tables = KTables(sets, k, few_rules=few_rules)
        naive = reference.Lookahead(rules, k, roots_of(sets))
        follow, predict = naive.follow(), naive.predict()
        for head, name in enumerate(rules):
            assert set(names(tables.first(head))) == naive.first([name]), rules
            assert set(names(tables.follow(head))) == follow[name], rules
            assert [set(names(row)) for row in tables.predict(head)] == predict[name], rules
        clashing = {
            (sets.cfg.names[table.nonterminal], one.alternative, other.alternative)
            for table in tables.local_tables()
            for cell in table.cells.values()
            for one, other in combinations(cell, 2)
        }
        if reference.productive(rules) == set(rules):
            live = reference.reachable(rules)
            assert clashing == {clash for clash in naive.clashes() if clash[0] in live}, rules


def strong_row(tables, nonterminal):
    """The alternatives that each lookahead selects."""
    row = {}
    for index, lookaheads in enumerate(tables.predict(nonterminal)):
        for lookahead in lookaheads:
            row[lookahead] = (*row.get(lookahead, ()), index)
    return row


def test_local_tables_resolve_what_the_strong_table_cannot():
    tables = KTables(sets_of(NOT_STRONG), 2)
    row = strong_row(tables, 1)
    assert dict(zip(names(row), row.values(), strict=True)) == {
        ("a", "a"): (1,),
        ("b", "a"): (0, 1),
        ("b", "b"): (0,),
    }
    start, after_a, after_b = tables.local_tables()
    assert [cell[0].tables[1] for cell in start.cells.values()] == [1, 1, 2]
    assert names(after_a.follow) == [("a", "a")]
    assert names(after_b.cells) == [("b", "a"), ("b", "b")]
    assert [[choice.alternative for choice in cell] for cell in after_b.cells.values()] == [
        [1],
        [0],
    ]


def test_tables_split_overlapping_classes():
    tables = KTables(sets_of({"S": [[LETTER], ["a", "!"]]}), 1)
    assert {key[0].ranges: cell for key, cell in strong_row(tables, 0).items()} == {
        ((ord("a"), ord("a")),): (0, 1),
        ((ord("b"), ord("z")),): (0,),
    }


def test_a_repetition_can_need_two_tokens():
    assert least_k(sets_of("T -> l n T#1 T#2 r ; T#1 -> c n T#1 | ε ; T#2 -> c | ε")) == 2


def test_running_out_of_steps_is_unknown():
    sets = sets_of(NOT_STRONG)
    explainer = Explainer(sets, steps=0)
    assert explainer.least_k(1, [0, 1]) == "unknown"
    assert explainer.conflicts_at(1, 2) is None
    assert explainer.example(1, [0, 1]) is None
    with pytest.raises(OutOfBudget):
        KTables(sets, 2, Budget(5)).local_tables()
