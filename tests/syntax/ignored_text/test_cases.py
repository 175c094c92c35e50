"""One case for each way in which a comment or white space was found to change a result."""

from pathlib import Path

import pytest

from tests.real_files import snapshot_at
from tests.syntax.ignored_text.results import answers, reading

# What stands between ⟦ and ⟧ must change nothing.
CASES = {
    "lines of a block comment": '⟦(*\nE -> E + T | = | <\nT -> $ | ^\n*)\n⟧a = "(", a | "x" ;',
    "the signature of a format": 'a ::= "x" b⟦ // {pin=1}⟧\nb ::= "y"',
    "the same after dashes": '-- Two rules.\na ::= "x" b⟦ -- see {pin=1}⟧\nb ::= "y"',
    "another opener": '-- Two rules.\na ::= "x" b⟦ -- one; or more⟧\nb ::= "y"',
    "the header of a format": "⟦/*\ngrammar X;\n*/\n⟧a : 'x' b ;\nb : 'y' ;",
    "::= below a header": "grammar X;\n⟦// a ::= b\n⟧a : 'x' B ;\nB : 'y' ;",
    "inside a header": "grammar ⟦/* c */ ⟧X;\na : 'x' B ;\nB : 'y' ;",
    "a format that is not read": '⟦/*\nPARSER_BEGIN(X)\n*/\n⟧a ::= "x"',
    "yacc's divider": "%token N\n⟦/*\n%%\n*/\n⟧%code {\n}\nx : y\n%%\ns : N ;",
    "a quote": 'a ::= "\\"" "x"⟦ {- " -}⟧\nb ::= "+"',
    "braces": 'a = "+", b⟦ {- {x} -}⟧ ;\nb = "y" ;',
    "an action": 'a = "+", { b ⟦(* $1 *) ⟧} ;\nb = "y" ;',
    "after a label": 'a ::= "+" x: ⟦ ⟧b y:b z:b w:b\nb ::= "-"',
    "after a weight": '<a> ::= 10⟦\t⟧ <a> "+" | "-"',
    "after ##": 'a ::= "+" ##⟦\t⟧ b\nb ::= "-" | "*"',
    "before the operator": '<a> ⟦<!-- c --> /* d */ ⟧::= "x"',
    "after a number": '[1] a ::= "x" b\n[2] ⟦/* c */ ⟧b ::= "y"',
    "after a modifier": "a ::= b {pin=1}\nprivate ⟦/* c */ ⟧b ::= 'y'",
    "in a name": 'a b = "x", c ⟦(* e *) ⟧d ;\nc d = "y" ;',
    "in a range": 'a ::= "a" ⟦/* c */ ⟧.. "z" | "+"',
    "in the text of a message": 'e ::= e ⟦/* c */ ⟧"+" "x" | "x"',
    "between lines in doubt": 'a ::= "+"⟦ // c⟧\n  "-"\nb ::= a | "*"',
    "a tab in a count": 'a = 4⟦\t⟧ * b, "+" ;\nb = "y" ;',
    "blank lines in a head": "%token N\n%%\ns : t\nt\n⟦\n\n⟧  : N ;",
    "space before the last divider": "%token N\n%%\ns : N ;\n⟦  ⟧%%\nerror: return;",
    "in %prec": "%token N\n%left '+'\n%left U\n%%\ne : e '+' e | '-' e %prec ⟦/* c */ ⟧U | N ;",
}


@pytest.mark.parametrize("case", CASES)
def test_it_changes_no_result(case):
    before, _, rest = CASES[case].partition("⟦")
    ignored, _, after = rest.partition("⟧")
    without, within = (snapshot_at(Path("g.bnf"), before + text + after) for text in ("", ignored))
    assert reading(within) == reading(without)
    assert answers(within, []) == answers(without, [])
