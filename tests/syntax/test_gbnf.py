"""GBNF, as llama.cpp reads it."""

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.text.edits import apply_edits
from tests.ide.diagnostics.test_diagnostics import found
from tests.support import snapshot_of, verdicts


def test_the_root_is_read_over_characters():
    grammar = 'gap ::= [ ]*\nroot ::= ( # Why not.\n  "a" gap\n){2,3} [^\\x00-\\x60] . |\n  "b"\n'
    assert verdicts(grammar, "a  az!", "b", "az!", "aaZ!", family="gbnf") == [
        True,
        True,
        False,
        False,
    ]


@pytest.mark.parametrize(
    ("text", "code", "severity"),
    [
        ('root ::= root "!" | "k"', "left-recursion", "warning"),
        ('root ::= "a" "b" | "a" "c"', "common-prefix", "hint"),
        ('root ::= "a" number', "undefined-symbol", "warning"),
        ('root ::= "a"\n  | "b"', "syntax-error", "error"),
        ('root ::= "a" a_b\na_b ::= "c"', "syntax-error", "error"),
        ("root ::= 'a'", "syntax-error", "error"),
        ('root ::= "a"{,3}', "syntax-error", "error"),
        ('root ::= "\\d"', "syntax-error", "error"),
    ],
)
def test_findings_fit_the_tool(text, code, severity):
    assert {(d.code.name, d.severity) for d in found(text, family="gbnf")[1]} == {(code, severity)}


def test_rewrites_give_legal_text():
    text = 'root ::= root "!" | my-item\nmy-item ::= "k" [ ]* "a" |\n  "k" [ ]* "b"\n'
    snapshot = snapshot_of(text, family="gbnf")
    fixed = make_ll1(snapshot)
    assert fixed.ll1 and verdicts(fixed.after.text, "k  b!!", "k", family="gbnf") == [True, False]
    formatted = snapshot.edited(apply_edits(text, format_edits(snapshot.tree).edits))
    assert not formatted.broken_rules


def test_counts_and_escapes():
    grammar = 'root ::= "\\[" {2} "b"{1, 2} "\\\\["'
    assert verdicts(grammar, "[[bb\\[", "[b\\[", family="gbnf") == [True, False]
