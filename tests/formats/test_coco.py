"""Coco/R."""

import pytest

from tests.formats.grammars import COCO
from tests.formats.support import judged, marks, renamed
from tests.support import snapshot_of


def grammar(tokens, productions):
    return f"COMPILER S\n{tokens}\nPRODUCTIONS\n{productions}\nEND S.\n"


def test_the_toy():
    accept = ['X = 1..2 + 1.5 + "a b"; /* /* */ */ $d\n', "a < 1 ; ( >", ""]
    assert not judged(COCO, "coco", accept, ["a = 1. .2;", "a < > >", "a = 1; */"])
    snapshot = snapshot_of(COCO)  # Known by its header.
    assert snapshot.tree.notation.format.family == "coco"
    assert marks(snapshot) == [("common-prefix", '"("')]


def test_a_keyword_wins_wherever_it_is_declared():
    text = grammar("CHARACTERS l = 'a'..'z'. TOKENS id = l {l}. do = \"do\".", 'S = "do" id "if".')
    assert not judged(text, "coco", ["do done if"], ["do do if", "do if if", "do\nx if"])


def test_a_set_may_have_the_name_of_a_token():
    text = grammar('CHARACTERS d = "01" + CHR(50). TOKENS d = d {d}.', 'S = d "+" d.')
    assert not marks(snapshot_of(text)) and not judged(text, "coco", ["01+2"], ["0 1+1"])


@pytest.mark.parametrize(
    ("productions", "expected"),
    [
        ('S = {"a"} "a".', [("ll-conflict", '{"a"}')]),
        ('S = {IF (More()) "a"} "a".', []),
        ('S = {ANY} "a" ["b"] ANY "c".', []),
        ('S = S "a" | "b".', [("left-recursion", "S")]),
        ("S = T.", [("undefined-symbol", "T")]),
        ("S = 'ab'.", [("syntax-error", "'ab'")]),
        ('S = T\nT = "a".', [("syntax-error", "T")]),
    ],
)
def test_findings(productions, expected):
    assert marks(snapshot_of(grammar("", productions), family="coco")) == expected


def test_rename_takes_in_the_declarations():
    snapshot = snapshot_of(COCO)
    assert renamed(snapshot, "Toy =", "Top") == COCO.replace("Toy", "Top")
    assert renamed(snapshot, "plain =", "inner") == COCO.replace("plain", "inner")
