"""No request gives an internal error, at any position of a whole or a damaged file."""

import random
import re

import pytest

from grammar_ls.text.files import read_file
from tests.formats.grammars import ANTLR, COCO, LARK
from tests.ide.editing.samples import SAMPLES, damaged
from tests.real_files import real_files
from tests.server.every_request import prober

BISON = """%union { int n; }
%token <n> N "number" A
%type <n> sum
%left '+'
%destructor { free($$); } sum
%%
top : sum[s] { f($s); } | error A | %empty ;
sum : sum '+' sum %prec A { $$ = $1; } | "number" | { g(); } N | top ;
"""
GRAMMARS = {
    "declared.y": "%token A\n%%\ns : A ;\n",
    "bison.y": BISON,
    "half-typed.bnf": "<s> ::= <x> x\n<b ::= z\n",
    "stock.bnf": "s ::= NUMBER '+' s | IDENT | STRING <x>\nu ::= u\n",
    "toy.gbnf": 'root ::= "a" ws [0-9]+ | root{2}\nws ::= [ \\t]*  # space\n',
    "toy.md": "# Title\n\n```bnf\n<s> ::= <s> a | <t>\n```\n\nMore.\n\n```bnf\n<t> ::= b\n```\n",
    "gocc.bnf": "id : 'a'-'z' ;\n!ws : ' ' ;\nS : S id << X[0], nil >> | empty ;\n",
    "Toy.g4": ANTLR,
    "toy.lark": LARK,
    "Toy.atg": COCO,
    **SAMPLES,
}
QUICK = ("declared.y", "half-typed.bnf")
each_grammar = pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.slow] * (name not in QUICK)) for name in GRAMMARS],
)


@pytest.fixture(scope="module")
def server():
    with prober() as server:
        yield server


def positions_in(text):
    """All of a short text. In a longer one, where each word or sign starts."""
    if len(text) < 100:
        return range(len(text) + 1)
    return [found.start() for found in re.finditer(r"\w+|\S|\Z", text)]


def ask_somewhere(server, text, rng, positions):
    server.ask_about_file()
    for offset in rng.choices(range(len(text) + 1), k=positions):
        server.ask_at(offset, rng)


@each_grammar
def test_every_position(server, tmp_path, name):
    text, rng = GRAMMARS[name], random.Random(name)
    with server.opened((tmp_path / name).as_uri(), text):
        server.ask_about_file()
        server.run_commands(rng)
        for offset in positions_in(text):
            server.ask_at(offset, rng)
    assert server.faults() == []


@each_grammar
def test_damaged_grammars(server, tmp_path, name):
    rng = random.Random(name)
    with server.opened((tmp_path / name).as_uri(), GRAMMARS[name]):
        for _ in range(2):
            server.change(text := damaged(rng, damaged(rng, GRAMMARS[name])))
            ask_somewhere(server, text, rng, positions=3)
        server.run_commands(rng)
    assert server.faults() == []


@pytest.mark.parametrize("path", real_files(max_bytes=2500))
def test_real_files(server, path):
    text, rng = read_file(path).text, random.Random(path.name)
    with server.opened(path.as_uri(), text):
        ask_somewhere(server, text, rng, positions=3)
        server.change(text := damaged(rng, damaged(rng, text)))
        ask_somewhere(server, text, rng, positions=2)
    assert server.faults() == []


def test_no_command_is_left_out(server):
    with server.opened("untitled:commands", "S -> a b | a c\n"):
        server.run_commands(random.Random(0))
    assert server.sent.issuperset(server.capabilities["executeCommandProvider"]["commands"])
