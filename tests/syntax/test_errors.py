"""A half-typed rule gets one precise error, and spoils no other rule."""

import pytest

from grammar_ls.syntax.tree import parse
from grammar_ls.text.edits import Edit, apply_edits
from tests.support import snapshot_of

ANGLE = '<s> ::= <t> "+" <u>\n{}\n<t> ::= "x" | "(" <s> ")"\n<u> ::= "y"\n'
ARROW = "S -> T + U\n{}\nT -> x | ( S )\nU -> y\n"
ISO = 's = t, "+", u ;\n{}\nt = "x" | "(", s, ")" ;\nu = "y" ;\n'


@pytest.mark.parametrize(
    ("file", "line", "marked", "says"),
    [
        (ANGLE, "<", "<", "Expected the start of a rule"),
        (ANGLE, "<ne", "<ne", "expected `>`"),
        (ANGLE, "<new>", "<new>", "Expected `::=` after `<new>`"),
        (ANGLE, "<new> :", ":", "typo for `::=`"),
        (ANGLE, "<new> ::", "::", "typo for `::=`"),
        (ANGLE, "<new> ::=", "::=", "no right-hand side"),
        (ANGLE, '<new> "a" | "b"', "<new>", "Expected `::=`"),
        (ANGLE, '<new> :== "a"', ":==", "typo for `::=`"),
        (ANGLE, '<new> ::== "a"', "::==", "typo for `::=`"),
        (ANGLE, '<new> ;;= "a"', ";;=", "typo for `::=`"),
        (ANGLE, '<new ::= "a"', "<new", "expected `<new>`"),
        (ANGLE, 'new> ::= "a"', "new>", "expected `<new>`"),
        (ANGLE, '<new> ::= "a" <b> ::= "c"', "::=", "inside a rule"),
        (ANGLE, '<new> ::= "a', '"a', "string is never closed"),
        (ANGLE, '<new> ::= "{ <t> "}"', '"{', 'expected `"` after `{`'),
        (ANGLE, '<new> ::= "if" "( <t> ")" "{" <u> "}"', '"(', 'expected `"` after `(`'),
        (ANGLE, '<new> ::= "{" <t> }" | "a"', '}"', "never opened"),
        (ANGLE, '<new> ::= { "a" | "b }', '"b', "string is never closed"),
        (ISO, 'n = "{, t, "}" ;', '"{', 'expected `"` after `{`'),
        (ANGLE, '<new> ::= "a" <t', "<t", "expected `>`"),
        (ANGLE, '<new> ::= "a" ( <t> | "b"', "(", "expected `)`"),
        (ANGLE, '<new> ::= "a" [ ( <t> ] )', "(", "expected `)`"),
        (ANGLE, '<new> ::= "a" <t> }', "}", "closes nothing"),
        (ANGLE, '<new> ::= * "a"', "*", "nothing before it"),
        (ANGLE, '<new> ::= "a" /* note', "/* note", "expected `*/`"),
        (ANGLE, "/* note", "/* note", "expected `*/`"),
        (ANGLE, '<new> ::= "a"{3,2}', '"a"{3,2}', "least count"),
        (ANGLE, '<new> ::= "a"{5000}', '"a"{5000}', "limit of 1,000"),
        (ANGLE, "<new> ::= " + "(" * 300 + '"a"' + ")" * 300, "(", "limit of 200"),
        (ARROW, "N", "N", "Expected `->` after `N`"),
        (ARROW, "N -", "N", "Expected `->` after `N`"),
        (ARROW, "N ->", "->", "no right-hand side"),
        (ARROW, "N a | b", "N", "Expected `->`"),
        (ISO, 'n "a" ;', "n", "Expected `=`"),
        (ISO, 'n = { "a" ;', "{", "expected `}`"),
    ],
    ids=lambda value: value[:24],
)
def test_one_precise_error(file, line, marked, says):
    snapshot = snapshot_of(file.format(line))
    (error,) = (d for d in snapshot.diagnostics if d.severity in ("error", "warning"))
    assert error.code.name == "syntax-error"
    assert snapshot.lines.line_of(error.span.start) == 1
    assert snapshot.text[slice(*error.span)] == marked
    assert says in error.message
    clean = snapshot_of(file.format(""))
    for name, definitions in clean.grammar.definitions.items():
        assert snapshot.grammar.definitions[name][0].rule == definitions[0].rule


@pytest.mark.parametrize(
    ("slip", "meant"),
    [
        ('<t "+" <u> | "a"', '<t> "+" <u> | "a"'),
        ('"{" <t> "}', '"{" <t> "}"'),
        ('"if" "( <t> ")" | "b"', '"if" "(" <t> ")" | "b"'),
        ('"{" <t> }" | "a"', '"{" <t> "}" | "a"'),
        ('{ "a" | "b } <t> // a note', '{ "a" | "b" } <t> // a note'),
        ('"a <t>\n  | "b <u', '"a" <t>\n  | "b" <u>'),
    ],
)
def test_a_plain_slip_is_read_as_its_quick_fix_would_have_it(slip, meant):
    text, corrected = (ANGLE.format(f"<new> ::= {body}") for body in (slip, meant))
    snapshot = snapshot_of(text)
    fixes = [d.finding.fixes[0] for d in snapshot.diagnostics if d.code.name == "syntax-error"]
    edits = [Edit(*at.span(snapshot.tree), new) for fix in fixes for at, new in fix.replacements]
    assert apply_edits(text, edits) == corrected
    assert snapshot.tree.blocks[1].rules == snapshot_of(corrected).tree.blocks[1].rules


def test_a_mistyped_operator_still_defines_its_rule():
    snapshot = snapshot_of('<a> :== <a> "x" | "y"')
    assert [d.code.name for d in snapshot.diagnostics] == ["syntax-error", "left-recursion"]
    assert snapshot.diagnostics[0].finding.fixes[0].replacements[0][1] == "::="


def test_a_rule_without_a_body_makes_no_user_nullable_or_unproductive():
    snapshot = snapshot_of("S -> A x | x\nA ->\n")
    assert [d.code.name for d in snapshot.diagnostics] == ["syntax-error"]


def test_nesting_up_to_the_limit_is_read():
    snapshot = snapshot_of("a ::= " + '( "x" ' * 200 + '| "y" )' * 200)
    assert snapshot.diagnostics == []
    assert len(snapshot.grammar.helpers("a")) == 200


def test_each_rule_with_a_bar_for_its_operator_is_read():
    snapshot = snapshot_of("s\n  : a b\n  ;\n\na\n  | 'x'\n  ;\n\nb\n  | 'y'\n  ;\n")
    errors = [d.message for d in snapshot.diagnostics if d.code.name == "syntax-error"]
    assert errors == ["`|` looks like a typo for `:`."] * 2
    assert set(snapshot.grammar.rules) == {"s", "a", "b"}


@pytest.mark.parametrize(
    "body",
    [
        '"a" | ? ' + '"b" ' * 60,
        '"a" [' + r"\+" * 60,
        "<s> ' " + "<f(x)> " * 60,
        "<s> | /*" + " " * 5000,
    ],
)
def test_what_is_never_closed_sends_no_regex_into_endless_backtracking(body):
    tree = parse(f'<s> ::= {body}\n<t> ::= "t"\n')
    assert [rule.head.name for _, rule in tree.definitions()] == ["s", "t"]
