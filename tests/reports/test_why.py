import pytest

from grammar_ls.refusal import Refusal
from grammar_ls.reports.why import why
from tests.reports.support import EXPRESSION, LIST
from tests.support import TEXTBOOK, snapshot_of


def chain(text, rule, token):
    answers = why(snapshot_of(text), rule, token)
    return [(link.text, text[slice(*link.span)]) for answer in answers for link in answer.links]


def test_first():
    assert chain("S -> A B\nA -> ε\nB -> b\n", "S", "b") == [
        ("`S` can start with `B`, as `A` can be empty, so FIRST(S) has all of FIRST(B).", "B"),
        ("`B` can start with `b`, so FIRST(B) has `b`.", "b"),
    ]


def test_follow():
    assert chain(EXPRESSION, "T", ")") == [
        ("`E` can end with `T`, as `E'` can be empty, so FOLLOW(T) has all of FOLLOW(E).", "T"),
        ("`)` can come right after `E`, so FOLLOW(E) has `)`.", ")"),
    ]


@pytest.mark.parametrize("name", ["$", "EOF", None])
def test_the_end_of_input(name):
    assert chain(EXPRESSION, "E", name) == [
        ("`E` is a start symbol, so the end of input follows it.", "E")
    ]


def test_a_terminal_dollar_is_not_the_end_of_input():
    snapshot = snapshot_of('s ::= t "$"\nt ::= "a"\n')
    assert why(snapshot, "t", "$")[1].headline == '`"$"` is in FOLLOW(t):'
    assert why(snapshot, "s", "$")[1].headline == "The end of input is in FOLLOW(s):"
    assert not why(snapshot, "s", '"$"')[1].is_member


def test_epsilon():
    assert [text for text, _ in chain("S -> S | A A\nA -> a | ε\n", "S", "ε")] == [
        "`S` can be empty, as `A` can.",
        "`A` can be empty.",
    ]
    assert not why(snapshot_of(EXPRESSION), "E", "ε")[0].is_member


def test_operators_and_classes_are_named_by_their_text():
    assert chain(LIST, "item", ",")[0][1] == '{ "," item }'
    assert chain("s ::= [a-z]+\n", "<s>", "q") == [
        ("`s` can start with `[a-z]`, so FIRST(s) has `[a-z]`.", "[a-z]")
    ]


def test_a_token_in_neither_set():
    assert [answer.headline for answer in why(snapshot_of(EXPRESSION), "E", "*")] == [
        "`*` is not in FIRST(E) = { (, a }.",
        "`*` is not in FOLLOW(E) = { ), $ }.",
    ]


def test_unknown_names_are_refused():
    snapshot = snapshot_of("stmt -> while body\nbody -> x\n")
    with pytest.raises(Refusal, match=r"no terminal `whle`\. Did you mean `while`"):
        why(snapshot, "stmt", "whle")
    with pytest.raises(Refusal, match="`body` is a rule"):
        why(snapshot, "stmt", "body")


def test_every_member_in_the_textbook_has_a_chain():
    for case in TEXTBOOK:
        snapshot = snapshot_of(case["text"])
        for rule, sets in case["nonterminals"].items():
            for token in sets["first"] + sets["follow"]:
                first, follow = why(snapshot, rule, token and f'"{token}"')
                assert bool(first.links) == (token in sets["first"])
                assert bool(follow.links) == (token in sets["follow"])
