"""Votes that the other samples do not need, each with a file that does."""

import pytest

from grammar_ls.syntax.detect import tally
from grammar_ls.syntax.tree import parse

LINES = {
    "label": 'Add. E ::= E "+" T ;\nOne. E ::= T ;',
    ("signature", "lbnf"): 'rules E ::= "a" | "b" ;\nseparator E "," ;',
    "lone angle": "<list>\n  ::= <item> [ { , <item> }... ]",
    "postfix": "s = 'a'+ / 'b'",
    "words after ;": 'a ::= "x" "+" ; the first rule\nb ::= "y" ; the second rule',
}
RULES = {
    "class": "word ::= [a-z] [xy]",
    "inner ;": "loop -> for ( a ; b ; c ) stmt ;\nstmt -> x ;",
    "spaced words": "S -> A x B y | AB\nA -> a\nB -> b",
    "two words": "call = name open name , name close ;",
    ("as terminal", "("): "e -> ( e ) | ( a | b ) c*",
    ("as terminal", "["): "use ::= name[size]",
    ("as terminal", "{"): "block ::= do { }\ncall ::= name [ of name ]",
}


@pytest.mark.parametrize(("vote", "text"), [*LINES.items(), *RULES.items()], ids=str)
def test_the_vote_decides(vote, text, monkeypatch):
    notation = parse(text).notation
    count = tally._recount

    def without_the_vote(total, old, new):
        del new[vote]
        return count(total, old, new)

    monkeypatch.setattr(tally, "_recount", without_the_vote)
    assert parse(text).notation != notation
