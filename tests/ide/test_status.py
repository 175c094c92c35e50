import random

import pytest

from grammar_ls.analysis.ll.explain import least_k
from grammar_ls.ide.status import status
from tests.reference import random_grammar
from tests.support import TEXTBOOK, snapshot_of


@pytest.mark.parametrize(
    ("text", "verdict", "tone", "summary"),
    [
        ("", "No rules", "neutral", "Write a rule"),
        ("S -> a S | b", "LL(1)", "good", "One token"),
        ("# grammar-ls: k=2\nS -> a b | a c", "LL(2)", "good", "2 tokens"),
        ("# grammar-ls: k=2\nS -> a | b", "LL(1)", "good", "One token"),
        ("# grammar-ls: k=2\nS -> a a b | a a c", "1 conflict", "warning", "Not LL(2)"),
        ("S -> S x | a b | a c | d e | d f", "3 conflicts", "warning", "and 2 common prefixes."),
        (
            "S -> a b | a c # grammar-ls: ignore=common-prefix",
            "1 conflict",
            "neutral",
            "1 silenced",
        ),
        ("S <- 'a' 'b' / 'a'", "1 conflict", "neutral", "ordered choice"),
        ('S ::= "a" T\nT ::= ( "b" | "c"', "1 syntax error", "error", "Line 2"),
    ],
)
def test_verdict(text, verdict, tone, summary):
    found = status(snapshot_of(text))
    assert (found.verdict, found.tone) == (verdict, tone)
    assert summary in found.summary


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.slow
def test_it_says_llk_exactly_when_the_grammar_is(k):
    for case in TEXTBOOK:
        holds = (case["least_k"] or 5) <= k
        assert (status(snapshot_of(case["text"], k=k)).tone == "good") == holds, case["name"]
    for seed in range(300):
        rules = random_grammar(random.Random(seed))
        text = "".join(f"{head} -> {' '.join(b) or 'ε'}\n" for head in rules for b in rules[head])
        snapshot = snapshot_of(text, k=k)
        holds = least_k(snapshot.sets, k) is not None
        assert (status(snapshot).tone == "good") == holds, text


@pytest.mark.parametrize(
    "text",
    [
        "<a> ::= x <b>\n<b> ::= y\n<c> ::= z",
        "a -> x b // note\nb -> y\nc -> z",
        'a = "x", b ;\nb = "y" ;\nc = "z", "z" ;',
        'a = 1*b / "x"\nb = %x41\nc = %x42',
        "a <- b / 'x'\nb <- 'y'\nc <- 'z'",
        "%token x\n%%\na : x b ;\nb : x ;\nc : x ;",
        'A. a ::= "x" b ;\nB. b ::= "y" ;\nC. c ::= "z" ;',
        "; note\n<a> ::= x <b>\n<b> ::= y\n<c> ::= z",
    ],
)
def test_the_comment_style_comments_a_rule_out(text):
    opener, closer = status(snapshot_of(text)).comment
    kept, _, last = text.rpartition("\n")
    after = snapshot_of(f"{kept}\n{opener} {last} {closer}")
    assert set(after.grammar.rules) == {"a", "b"}
    assert after.tree.blocks[-1].comments[-1].text.startswith(f"{opener} {last}")
