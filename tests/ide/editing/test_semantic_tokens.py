import random

import pytest

from grammar_ls.analysis.budget import uninterrupted
from grammar_ls.ide.editing.semantic_tokens import semantic_tokens
from grammar_ls.server.token_encoding import EncodedFile, encode
from grammar_ls.text.edits import Span
from tests.support import snapshot_of


def tokens_of(snapshot):
    return list(semantic_tokens(snapshot.grammar, Span(0, len(snapshot.text))))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "E -> ( E ) | id | ε",
            "E:head ->:operator (:literal E:rule ):literal |:operator id:token |:operator ε:empty",
        ),
        (
            'e ::= ( e "+" )* [a-z]',
            'e:head ::=:operator (:operator e:rule "+":literal )*:operator [a-z]:pattern',
        ),
        ("S → aSb | empty", "S:head →:operator a:token S:rule b:token |:operator empty:empty"),
        (
            "The rules\n  of it\n\n1. <a> ::= x /* b\n c */",
            "The rules:prose of it:prose 1.:modifier <a>:head ::=:operator x:token "
            "/* b:comment c */:comment",
        ),
        (
            "%start e\n%%\ne : ID { $$ = 1; } ;",
            "%start:code e:rule %%:code e:head ::operator ID:token { $$ = 1; }:code ;:operator",
        ),
        ("a = 1*2b %x41", "a:head =:operator 1*2:operator b:token %x41:literal"),
        ("# grammar-ls: k=2\n", "# grammar-ls::comment k=2:setting"),
    ],
)
def test_roles(text, expected):
    found = tokens_of(snapshot_of(text))
    assert " ".join(f"{text[a:b]}:{role.name.lower()}" for a, b, role in found) == expected


def test_reused_blocks_give_what_a_fresh_file_gives():
    rng = random.Random(4)
    snapshot = snapshot_of('a ::= b "𝜀" ; b ::= c | a ;\r\n/* é\n */ d ::= ( c "+" )* ;\n' * 3)
    encoded = EncodedFile()
    for _ in range(120):
        at, text = rng.randrange(len(snapshot.text)), snapshot.text
        typed = rng.choice(["c", "\n", "\nc ::= a ;\n", '"', " ", "𝜀", "/*", "", ""])
        snapshot = snapshot.edited(text[:at] + typed + text[at + rng.randrange(4) :])
        encoded = encoded.updated(snapshot.grammar, "utf-16", uninterrupted)
        fresh = tokens_of(snapshot_of(snapshot.text))
        assert encoded.numbers == encode(snapshot.text, fresh, "utf-16").numbers
