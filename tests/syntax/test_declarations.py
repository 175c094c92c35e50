"""Declarations are read from tokens, and so never from comments, strings or code."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

from grammar_ls.grammar.lr_options import declared_method, expectations, expects_conflicts
from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.diagnostics.explanations import full_diagnostics
from grammar_ls.syntax.declarations import DeclaredToken, Precedence
from tests.real_files import snapshot_at
from tests.support import snapshot_of, verdicts

SUMS = "e : e '+' e | '-' e {mark} | N ;\n"
EXAMPLES = sorted(Path("/usr/share/doc/bison/examples").glob("**/*.y*"))
needs_bison = pytest.mark.skipif(not shutil.which("bison"), reason="Bison is not installed")


@pytest.mark.parametrize("style", ["(* {} *)", "# {}", "-- {}", "{{- {} -}}", "<!-- {} -->"])
def test_precedence_in_a_comment_means_nothing(style):
    text = style.format('The old file had %nonassoc "<"') + '\ne = e, "<", e | "x" ;\n'
    snapshot = snapshot_of(text)
    assert "ambiguous" in [found.code.name for found in full_diagnostics(snapshot)]
    assert verdicts(text, "x<x<x") == [True]
    assert verdicts(make_ll1(snapshot).after.text, "x<x<x") == [True]


def test_informal_bnf_borrows_precedence_but_not_from_prose():
    text = '%left "+" (* "-" *)\n  "|"\nThe sign "/" has no level.\n\ne ::= e "+" e | "x"\n'
    [declared] = snapshot_of(text).tree.declared(Precedence)
    assert [terminal.value for terminal in declared.terminals] == ["+", "|"]


# Each with the number of shift/reduce conflicts that Bison leaves.
CONFLICTS = [
    ("%left '+'\n%left U", "%prec /* c */ U", 0),
    ("%left '+'\n%left U", "%prec // c\n  U", 0),
    ("%left /* %right */ '+' // %token\n '-'", "", 0),
    ("%left '+' /* '-' */", "", 1),
    ("%code { int f() { return a %left + '+' - '-'; } }", "", 2),
    ("%code { /* } */ int a = b %expect; }\n%left '+' '-'", "", 0),
    ("%left '+' '-'\n%printer { puts(\"%no-default-prec\"); } N", "", 0),
    ("%left '+' '-'\n%no-default-prec", "", 2),
    ("%left '+' '-'\n%no-default-prec\n%default-prec", "", 0),
    ("%left <std::pair<N, M>> '+' '-'", "", 0),
]


def grammar_with(declarations, mark):
    return f"%token N\n{declarations}\n%%\n{SUMS.format(mark=mark)}"


@pytest.mark.parametrize(("declarations", "mark", "conflicts"), CONFLICTS)
def test_comments_and_code_declare_nothing(declarations, mark, conflicts):
    text = f"%expect {conflicts}\n{grammar_with(declarations, mark)}"
    found = full_diagnostics(snapshot_of(text, method="lalr"))
    assert "lr-conflict" not in [each.code.name for each in found]


@needs_bison
@pytest.mark.parametrize(("declarations", "mark", "conflicts"), CONFLICTS)
def test_bison_agrees(tmp_path, declarations, mark, conflicts):
    (tmp_path / "g.y").write_text(f"%expect {conflicts}\n{grammar_with(declarations, mark)}")
    assert subprocess.run(["bison", "g.y"], cwd=tmp_path, capture_output=True).returncode == 0


def test_comments_inside_declarations():
    declarations = (
        '%token LE /* a */ 300 // b\n "<=" END /* c */ 0\n'
        "%expect /* d */ 2\n%define /* e */ lr.type /* f */ ielr"
    )
    snapshot = snapshot_of(grammar_with(declarations, "%expect /* g */ 1"))
    tokens = [DeclaredToken("N"), DeclaredToken("LE", "<=", "<="), DeclaredToken("END", "")]
    assert snapshot.tree.declared(DeclaredToken) == tokens
    assert expectations(snapshot.grammar)[True].conflicts == 2
    assert declared_method(snapshot.grammar) == "lr"
    head = snapshot.grammar.rules["e"]
    indexes = range(len(snapshot.grammar.cfg.alternatives[head]))
    assert sum(expects_conflicts(snapshot.grammar, head, index) for index in indexes) == 1


def test_declarations_between_the_rules():
    snapshot = snapshot_of(grammar_with("", "") + "%left '+' ;\n%no-default-prec ;\n")
    cfg, table = snapshot.grammar.cfg, snapshot.grammar.precedence
    assert [cfg.terminal(terminal).name for terminal in table.of_terminal] == ["+"]
    assert not table.has_default


def test_comments_inside_antlr_options():
    text = (
        "grammar G; options { caseInsensitive /* a */ = true; }\n"
        "e : < assoc /* b */ = right > e '^' e | 'x' ;"
    )
    snapshot = snapshot_of(text)
    [(power, _)] = snapshot.decisions.by_precedence.values()
    assert power.left > power.right
    assert verdicts(text, "X") == [True]


def test_grammar_kit_tokens_in_comments():
    text = "/* tokens = [A='a'] */\n{ tokens = [ /* ] B='b' */ C='c' ] }\ns ::= A B C\n"
    assert [token.name for token in snapshot_of(text).tree.declared(DeclaredToken)] == ["C"]


@needs_bison
@pytest.mark.slow
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: "/".join(path.parts[-3:]))
def test_levels_of_the_examples_of_bison(tmp_path, path):
    header = ["--header"] * (path.suffix == ".y" and path.parts[-3] == "c")
    subprocess.run(["bison", *header, "--xml=g.xml", path], cwd=tmp_path, check=True)
    report = (tmp_path / "g.xml").read_text(encoding="utf-8")
    theirs = re.findall(r'<terminal .* prec="(\d+)" assoc="(\w+)"', report)
    words = {None: "precedence", "none": "nonassoc"}
    grammar = snapshot_at(path).grammar
    ours = set(grammar.precedence.of_terminal.values())
    for head in grammar.rules.values():
        ours.update(filter(None, grammar.precedence.own_levels(head).values()))
    assert {(str(rank), words.get(side, side)) for rank, side in ours} == set(theirs)
