"""A reading that is implausible is queried, and a format that is not read is declined."""

import json

import pytest

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.text.edits import apply_edits
from tests.ide.diagnostics.test_diagnostics import found
from tests.refactor.support import find
from tests.support import run, snapshot_of

QUERIES = ("notation", "skipped-text")


def queries(text):
    return [entry for entry in found(text)[0] if entry[0] in QUERIES]


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ("<m> ::= <d> <k>\nv <d> ::= 'pie'\n<k> ::= 'tea'", "skipped-text", "v <d> ::= 'pie'"),
        ("E -> E + T | TT -> T * F | F", "notation", "->"),
        ('<bag> ::= "ruby" <bag> | E', "notation", "E"),
        ("list → item rest\nrest → , item rest | ∈", "notation", "∈"),
        ("S -> a S | (empty)", "notation", "(empty)"),
        ("S -> a b (1)", "notation", "(1)"),
        ("S -> a S :3 | b :1", "notation", ":1"),
        ("<gear> ::= ROPE <gear> | 0", "notation", "0"),
        ('a ::= "(" b ")" "," \nb ::= "x" ## "y"', "notation", "##"),
        ("r : '[' many ']' ;\nmany(T) : T (',' T)* ;", "notation", "many"),
        ('<a> ::= 10 <a> "," | "x"', "notation", "10 "),
        ('a ::= "," || "x"', "notation", "||"),
        ('a ::= "," or "x"', "notation", "or"),
        ('a ::= letter except ","', "notation", "except"),
        ('a ::= "," opt(b)', "notation", "opt(b)"),
        ('a ::= "," %ws', "notation", "%ws"),
        ('a ::= "," b ... b', "notation", "..."),
        ('a ::= "," | Unicode letter or digit', "notation", "Unicode letter or digit"),
        ("a ::= x | y | ...", "notation", "..."),
        ("<a> ::= x <b*>", "notation", "<b*>"),
        ("<a> ::= <nil> | x <a>", "notation", "<nil>"),
        ('<a> ::= "(" <b> ;\n<b> ::= "x"\n<c> ::= "y"\n<d> ::= "z"', "notation", ";"),
        ('a ::= b | ","\nb ::= "x"\n      "y"', "notation", '"y"'),
        ("a ::= b\n  | x\nb ::=\n  | y\n  | z", "notation", "::="),
        ("a -> x | b\nc -> y\n\nB: z\n  | w", "skipped-text", "B: z"),
        ("e(A) ::= NUM", "notation", "e"),
        ("<m> ::= STEP <m>\n        JUMP <m>\n        STOP", "notation", "JUMP"),
        ("E -> T { + T }\nT -> id | ( E )\nB -> { B }", "notation", "{"),
    ],
)
def test_queried(text, code, marked):
    assert queries(text) == [(code, marked)]


@pytest.mark.parametrize(
    "text",
    [
        "T -> A -> T | A\nA -> int",
        "S -> a S | E\nE -> b",
        "N -> s N | 0",
        'a ::= "," | b c d\nb ::= "x"',
        'a ::= "("\n      b\n      ")"',
        "<a> ::= <b*>\n<b*> ::= x",
        "<b> ::= 0 <b> | 0",
        'a ::= "(" op ")" ","\nop ::= + | -',
        "A rule has the form name ::= body, as you can see below.\n\n<a> ::= x",
    ],
)
def test_not_queried(text):
    assert queries(text) == []


@pytest.mark.parametrize(
    ("fixture", "title"),
    [
        ('<bag> ::= "ruby" <bag> | $0E', "Change to ε"),
        ('a ::= "(" "," $0= ")"', 'Change to "="'),
        ("<m> ::= STEP <m>\n        $0JUMP <m>\n        STOP", "Read each line"),
        ("E -> T $0{ + T }\nT -> id | ( E )\nB -> { B }", "Read them as repetition"),
    ],
)
def test_the_quick_fix_settles_it(fixture, title):
    snapshot, action = find(fixture, title)
    assert queries(apply_edits(snapshot.text, action.edits)) == []


def test_fix_leaves_a_rule_in_doubt_unless_the_doubt_is_ignored():
    text = '<a> ::= <a> "x" | E\n'
    outcome = make_ll1(snapshot_of(text))
    assert outcome.after.text == text and "in doubt" in outcome.obstacles[0]
    assert make_ll1(snapshot_of("# grammar-ls: ignore=notation\n" + text)).ll1


def test_a_range_that_runs_backwards():
    assert ("syntax-error", "'z'..'a'") in found("a ::= 'z'..'a' ','")[0]


@pytest.mark.parametrize(
    ("name", "text", "says"),
    [
        ("g.pest", 'a = { "x" ~ b }\nb = { "y" }\n', "pest"),
        ("g.jj", 'void S() : {} { "a" | "a" "b" }\n', "JavaCC"),
        ("g.txt", "PARSER_BEGIN(P)\nPARSER_END(P)\n", "JavaCC"),
        ("g.txt", "%start <int> e\n%%\ne : A { 1 } ;\n", "Menhir"),
    ],
)
def test_an_unsupported_format(tmp_path, name, text, says):
    (path := tmp_path / name).write_text(text)
    result = run("check", path, "--format", "json")
    (entry,) = json.loads(result.stdout)
    assert (result.returncode, entry["code"]) == (1, "unsupported-format") and says in entry[
        "message"
    ]
    for command in ("fix", "format"):
        result = run(command, path, "--write")
        assert result.returncode == 2 and says in result.stderr and path.read_text() == text
    assert "unsupported-format" not in run("check", path, "--set", "family=bnf").stdout
