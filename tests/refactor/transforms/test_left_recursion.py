import pytest

from tests.refactor.support import check, refusal, titles


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("E -> $0E + T | T", "E -> T E'\nE' -> + T E' | ε"),
        ("E → $0E+T | T\nT → aT | b", "E → TE'\nE' → +TE' | ε\nT → aT | b"),
        ("A -> $0A | b", "A -> b"),
        ("S -> ε | $0S S", "S -> ε"),
        ("S -> $0S S | a | ε", "S -> X | ε\nX -> a S'\nS' -> X S' | ε"),
        ("L -> $0L b | ε", "L -> b L | ε"),
        (
            "S -> $0A a | b\nA -> A c | S d | ε",
            "S -> A a | b\nA -> b d A' | A'\nA' -> c A' | a d A' | ε",
        ),
        ("A -> B $0A x | y\nB -> b | ε\n", "A -> b A x A' | y A'\nA' -> x A' | ε\n"),
        ("A -> $0B | a\nB -> A | b\n", "A -> b | a\n"),
        (
            "E -> $0B | ( E )\nB -> E + E | V\nV -> v | w\n",
            "E -> V E' | ( E ) E'\nE' -> + E E' | ε\nV -> v | w\n",
        ),
        ("D -> $0D x | 0 | ... | 9", "D -> 0..9 D'\nD' -> x D' | ε"),
    ],
)
def test_with_epsilon(before, after):
    check("Remove left recursion", before, after)


def test_without_epsilon():
    check("without ε", "E -> $0E + T | T", "E -> T | T E'\nE' -> + T | + T E'")


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ('e = $0e, "+", t | t ;\nt = [ "x" ], "y" ;', 'e = t, { "+", t } ;\nt = [ "x" ], "y" ;'),
        ('e ::= $0e "+" "t" | "t" | ("u" "v")+', 'e ::= ("t" | ("u" "v")+) ("+" "t")*'),
        ('e ::= ($0e ",")? "t"', 'e ::= "t" ("," "t")*'),
        ('e = $0e "+" t / t\nt = %x41', 'e = t *( "+" t )\nt = %x41'),
        (
            "<e> ::= $0<e> OR <t> | <t>\n<t> ::= [ { A B }... ] C",
            "<e> ::= <t> [ { OR <t> }... ]\n<t> ::= [ { A B }... ] C",
        ),
    ],
)
def test_with_a_repetition(before, after):
    check("with a repetition", before, after)


def test_titles_warn_of_the_new_shape():
    found = [title for title in titles("E -> $0E + T | T") if "Remove left" in title]
    assert len(found) == 2 and all("left-associative trees change shape" in t for t in found)


def test_an_unproductive_rule_is_not_lost():
    assert "no sentence" in refusal("Remove left recursion", "S -> $0S a | S b")
    assert "start symbol" in refusal("alternatives that need it", "$0S -> S a | S b")
    assert not any("Left factor" in title for title in titles("S -> $0S a | S b"))
