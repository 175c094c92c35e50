"""The LL(k) parser, Earley's parser, and the splitting of their input."""

from dataclasses import replace
from itertools import accumulate, product

import lark
import pytest

from grammar_ls.analysis.budget import Budget
from grammar_ls.analysis.canonical import Canonical
from grammar_ls.analysis.derivations.trees import bracketed, leaves, spliced
from grammar_ls.analysis.lexing.lexemes import Lexeme
from grammar_ls.analysis.ll.automaton import pushdown_automaton
from grammar_ls.analysis.run.earley import Earley
from grammar_ls.analysis.run.inputs import Encoder
from grammar_ls.analysis.run.parser import Obstacle, Parser, Rejection
from grammar_ls.analysis.sets import analyze
from grammar_ls.grammar.cfg import END
from tests import reference
from tests.analysis.support import (
    AB,
    BCD,
    LETTER,
    TEXTBOOK,
    assert_is_parse_tree,
    expansions,
    grammars,
    parse,
    sets_of,
    without_classes,
)

EXPRESSIONS = "E -> E + T | T ; T -> T * F | F ; F -> ( E ) | a"


def inputs(letters, longest):
    return [text for length in range(longest + 1) for text in product(letters, repeat=length)]


@pytest.mark.parametrize("case", [c for c in TEXTBOOK if "parses" in c], ids=lambda c: c["name"])
def test_textbook(case):
    sets = sets_of(case["text"])
    firsts = list(accumulate(map(len, sets.cfg.alternatives), initial=1))
    for expected in case["parses"]:
        result = parse(sets, expected["input"])
        numbers = result.tree and [firsts[head] + index for head, index in expansions(result.tree)]
        assert (result.k, numbers) == (expected["k"], expected["productions"])
        assert result.accepted == (numbers is not None)


@pytest.mark.parametrize(
    ("terminals", "letters", "longest", "count"),
    [("ab", "ab", 5, 200), (["b", AB, BCD], "abc", 3, 80)],
)
def test_both_parsers_accept_the_language_and_agree(terminals, letters, longest, count):
    ks = set()
    for rules in grammars(count, terminals):
        sets = sets_of(rules)
        language = reference.sentences_up_to(without_classes(rules), longest)
        parser, grammar = Parser(sets, 0), Canonical(sets, starts=[0])
        ks.add(parser.k)
        for text in inputs(letters, longest):
            result = parser.parse(" ".join(text))
            assert result.accepted == (text in language), (rules, text)
            if result.accepted:
                assert_is_parse_tree(sets.cfg, result.tree)
                assert leaves(result.tree) == text
            if parser.k:
                tokens = Encoder(grammar, parser.names).encoded(result.lexemes)
                choices, stuck, _ = Earley(grammar).parse(tokens, Budget(10_000))
                if stuck:
                    assert stuck.position == result.rejection.position, (rules, text)
                    assert grammar.alphabet.described(stuck.expected) == result.rejection.expected
                else:
                    assert choices == result.choices
    assert ks >= {None, 1, 2}


def test_lark_accepts_the_same_strings():
    for rules in grammars(40, "ab", reduced=True):
        spelled = {name: name.lower() for name in rules} | {"a": '"a"', "b": '"b"'}
        source = "\n".join(
            f"{spelled[name]}: " + " | ".join({" ".join(map(spelled.get, b)): 0 for b in bodies})
            for name, bodies in rules.items()
        )
        peer, parser = lark.Lark(source, start="s", ambiguity="forest"), Parser(sets_of(rules), 0)
        for text in map("".join, inputs("ab", 4)):
            try:
                accepted = peer.parse(text) is not None
            except lark.UnexpectedInput:
                accepted = False
            assert parser.parse(text).accepted == accepted, (rules, text)


def test_steps_show_the_stack_and_the_input():
    sets = sets_of("S -> a S | ε")
    steps = parse(sets, "a").replay()
    assert [(list(s.stack or ()), s.position, s.action, s.alternative) for s in steps] == [
        ([0], 0, "expand", 0),
        ([-2, 0], 0, "match", None),
        ([0], 1, "expand", 1),
        ([], 1, "accept", None),
    ]


def test_a_rejection_points_at_the_first_wrong_token_of_the_lookahead():
    result = parse(sets_of("S -> a b c | a b d"), "a b b")
    assert (result.k, result.rejection) == (3, Rejection(2, Lexeme("b", 4, {"b"}), ("c", "d")))


@pytest.mark.parametrize(
    ("grammar", "obstacle"),
    [
        (EXPRESSIONS, Obstacle("left-recursion", 0)),
        ("S -> A ; A -> c | B x | B y ; B -> b B | ε", Obstacle("conflict", 1, (1, 2))),
        ("S -> a ; U -> U x | y | y", None),
    ],
)
def test_names_what_forces_earley(grammar, obstacle):
    assert parse(sets_of(grammar), "a").parser.obstacle == obstacle


def test_longest_match_keeps_offsets_and_names_unknown_text():
    sets = sets_of(EXPRESSIONS)
    assert [each.start for each in parse(sets, "(a+a) *a").lexemes] == [0, 1, 2, 3, 4, 6, 7]
    unknown = Lexeme("xyz", 3, frozenset())
    assert parse(sets, "(a+xyz)").rejection == Rejection(3, unknown, ("(", "a"))
    assert parse(sets, "a+").rejection == Rejection(2, None, ("(", "a"))


@pytest.mark.parametrize(
    ("body", "text"),
    [
        (["<=", "<"], "<=<"),
        (["end if", "end"], "end if end"),
        (["end", "if"], "end if"),
        (["a", " ", "b"], "a b"),
        (["a", "b"], "a b"),
        ([LETTER, LETTER], "xy"),
    ],
)
def test_readings(body, text):
    sets = sets_of({"S": [body, ["!", " ", "end if", "<"]]})
    assert parse(sets, text).accepted


def test_expected_tokens_name_whole_classes():
    sets = sets_of({"S": [["e", LETTER], ["e"]]})
    assert parse(sets, "e1").rejection.expected == ("[a-z]", None)


def test_any_start_symbol_may_accept():
    cfg = sets_of("A -> a ; B -> b b").cfg
    sets = analyze(replace(cfg, links=cfg.links.with_starts((0, 1))))
    assert parse(sets, "b b").parser.start == 1
    assert parse(sets, "b a").rejection.expected == ("b",)


def test_trees_splice_helpers():
    sets = sets_of("S -> [ S#1 ] ; S#1 -> x S#1 | ε")
    assert bracketed(sets.cfg, spliced(sets.cfg, parse(sets, "[xx]").tree)) == "S['[' x x ']']"


def test_running_out_of_steps_is_neither_yes_nor_no():
    assert Parser(sets_of("S -> S S | a"), 0).parse("a" * 100, steps=1000).accepted is None


def test_automaton():
    assert pushdown_automaton(sets_of("S -> a S | ε").cfg) == [
        ("start", None, None, (0, END), "loop"),
        ("loop", None, 0, (-2, 0), "loop"),
        ("loop", None, 0, (), "loop"),
        ("loop", -2, -2, (), "loop"),
        ("loop", None, END, (), "accept"),
    ]
