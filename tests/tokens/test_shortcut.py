"""The lexer's shortcut for plain tokens must give what its general step does."""

import random
import re

import pytest

from grammar_ls.analysis.budget import Cancelled, uninterrupted
from grammar_ls.analysis.lexing import lexer
from grammar_ls.ide.parsing import Parsers
from tests.support import snapshot_of
from tests.tokens.test_properties import WORDS, random_with_tokens
from tests.tokens.test_real_text import CASES


def scanner_of(grammar, **settings):
    snapshot = snapshot_of(grammar, lexer="tokens", **settings)
    return Parsers(snapshot).parser(snapshot.sets.cfg.starts[0]).scanner


def assert_same_lexemes(rng, grammar, pieces, **settings):
    quick, general = (scanner_of(grammar, **settings) for _ in range(2))
    general._take_plain = lambda text, start, lexemes: start
    for _ in range(30):
        text = "".join(rng.choices(pieces, k=rng.randint(0, 30)))
        expected = list(general.readings(text, uninterrupted))
        assert list(quick.readings(text, uninterrupted)) == expected, (grammar, text)


@pytest.mark.parametrize("stretch", [5, 1024])
def test_on_random_grammars(stretch, monkeypatch):
    monkeypatch.setattr(lexer, "_STRETCH", stretch)
    rng, pieces = random.Random(stretch), [*WORDS, "IF", '"', "_", "é", "?"]
    for number in range(20):
        grammar = random_with_tokens(rng)
        assert_same_lexemes(rng, grammar, pieces, start="s", ignoreCase=number % 2 == 1)


@pytest.mark.parametrize("name", [name for name, case in CASES.items() if case[1] == "tokens"])
def test_on_grammars_as_people_write_them(name):
    grammar, _, accepted, rejected = CASES[name]
    pieces = re.findall(r"\w+|.", " ".join([*accepted, *rejected, "\n"]), re.DOTALL)
    assert_same_lexemes(random.Random(1), grammar, [*pieces, *accepted])


def test_a_long_text_can_be_cancelled():
    def cancel():
        raise Cancelled

    with pytest.raises(Cancelled):
        next(scanner_of('s ::= ( NAME "," )*').readings("total, " * 1000, cancel))
