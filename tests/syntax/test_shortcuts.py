"""The shortcuts for the plain tokens of classic BNF must change no reading."""

import random
import re

from grammar_ls.syntax.parse import doubts
from grammar_ls.syntax.scan import chunks
from grammar_ls.syntax.tree import parse
from grammar_ls.text.edits import apply_edits
from tests.ide.test_incremental import damaged
from tests.syntax.test_notations import CASES

NEVER = re.compile("(?!)")
IN_QUOTES = "a or ( ) ; . , + ::= -> // /* */ # ' ... .* a*> (1) [a-z]+"
# Plain tokens, many of which hold what would count outside their quotes or brackets.
PLAIN = (
    *("|", "|", "|", "ε", "<a>", "<b>", "<a1>", "<b_opt>", "<a-z>", "<CR>", "<LF>", "<nil>"),
    *("<any character except a>", "<end of input>", "<any valid letter>", "<one of>", "<a or b>"),
    *(f'"{text}"' for text in IN_QUOTES.split()),
)
OTHERS = ("x", "or", ";", ".", ",", "(", ")", "*", "+", "?", "(1)", ":2", "'", '"', "// a", "to")
SPACES = (*[" "] * 12, "", "    ", "\t", "\n", "\n  ", "\r\n  ", "\r", "\n\n")
ANGLES_GROUP = "a = <'('> b <')'>\nc = <'['> b <']'>\nb = 'x' <any valid letter>"


def classic_rule(rng, operator):
    pieces = rng.choices(rng.choice([PLAIN, PLAIN + OTHERS]), k=rng.randint(1, 6))
    body = "".join(rng.choice(SPACES) + piece for piece in pieces)
    return f"{rng.choice(['<a>', '<b>', 'c'])} {operator}{body}"


def texts(seed):
    """The test grammars and random classic BNF, each also with damage."""
    rng = random.Random(seed)
    found = [ANGLES_GROUP, *(case[0] for case in CASES.values())]
    for operator in rng.choices(["::=", "::=", "->", "=", ":"], k=300):
        found.append("\n".join(classic_rule(rng, operator) for _ in range(rng.randint(1, 4))))
    return found + [apply_edits(text, [damaged(rng, text)]) for text in found]


def test_plain_runs_give_the_same_chunks(monkeypatch):
    trees = [parse(text) for text in texts(1)]
    assert sum(bool(chunks._PLAIN_RUN.search(tree.text)) for tree in trees) > len(trees) / 2
    monkeypatch.setattr(chunks, "_PLAIN_RUN", NEVER)
    for tree in trees:
        if not tree.hooks.reader:
            expected = list(chunks.scan(tree.text, tree.notation.lexicon))
            assert [block.chunk for block in tree.blocks] == expected, tree.text


def test_no_doubt_is_lost_in_a_rule_with_nothing_bare(monkeypatch):
    def doubts_of(text):
        return [(d.start, d.end, d) for block in parse(text).blocks for d in block.doubts]

    found = {text: doubts_of(text) for text in texts(2)}
    assert sum(map(bool, found.values())) > 100
    monkeypatch.setattr(doubts, "_NOTHING_BARE", NEVER)
    for text, quick in found.items():
        assert quick == doubts_of(text), text
