"""Terminals that are spelled alike, and are still different tokens to Bison."""

import shutil
import subprocess

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.syntax.declarations import Precedence
from tests.support import snapshot_of

# The declarations, two terminals, and whether they are one token.
PAIRS = [
    ("", "'x'", '"x"', False),
    ("%token x", "x", "'x'", False),
    ("%token x", "x", '"x"', False),
    ("%token if", "if", '"if"', False),
    ('%token OPEN "("', "OPEN", "'('", False),
    ('%token OPEN "("', '"("', "'('", False),
    ('%token OPEN "("', "OPEN", '"("', True),
    ("", "'A'", r"'\101'", True),
]


def choice_of(declarations, one, other):
    return f"{declarations}\n%%\ns : one | other ;\none : {one} ;\nother : {other} ;\n"


@pytest.mark.parametrize(("declarations", "one", "other", "is_same"), PAIRS)
@pytest.mark.parametrize("method", ["ll", "lalr"])
def test_only_the_same_token_conflicts(declarations, one, other, is_same, method):
    snapshot = snapshot_of(choice_of(declarations, one, other), method=method)
    assert len(snapshot.grammar.cfg.used_terminals) == (1 if is_same else 2)
    assert bool(full_diagnostics(snapshot)) == is_same


@pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")
@pytest.mark.parametrize(("declarations", "one", "other", "is_same"), PAIRS)
def test_bison_agrees(tmp_path, declarations, one, other, is_same):
    (tmp_path / "g.y").write_text(choice_of(declarations, one, other))
    done = subprocess.run(["bison", "g.y"], cwd=tmp_path, capture_output=True, check=True)
    assert (b"reduce/reduce" in done.stderr) == is_same


@pytest.mark.parametrize("declared", ["LE", '"<="'])
@pytest.mark.parametrize("used", ["LE", '"<="'])
def test_a_declaration_names_the_terminal_of_the_rules(declared, used):
    grammar = snapshot_of(f'%token LE "<="\n%left {declared}\n%%\ns : {used} ;\n').grammar
    [level], [symbol] = grammar.tree.declared(Precedence), grammar.cfg.used_terminals
    assert grammar.tokens.terminal(*level.terminals) == grammar.cfg.terminal(symbol)


def test_a_rewrite_does_not_merge_a_character_with_a_string():
    text = "%%\ns : 'x' 'a' | 'x' 'b' | \"x\" 'c' ;\n"
    after = make_ll1(snapshot_of(text)).after
    assert after.sets.ll1
    assert "\"x\" 'c'" in after.text and after.text.count("'x'") == 1
