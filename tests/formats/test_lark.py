"""Lark, against Lark itself."""

import random
import re

import lark
import pytest
import regex
from lark.indenter import PythonIndenter

from grammar_ls.ide.assists.make_ll1.search import make_ll1
from grammar_ls.ide.formatting.formatter import format_edits
from grammar_ls.ide.parsing import Parsers
from grammar_ls.refusal import Refusal
from grammar_ls.syntax.readers.lark.library import LIBRARIES
from grammar_ls.text.edits import apply_edits
from tests.formats.grammars import LARK
from tests.formats.support import judged, marks, renamed
from tests.reports.support import parser_of
from tests.support import snapshot_of

# Each grammar, with the pieces that its inputs are made of.
CASES = {
    "the toy": (LARK, ["x=", "SaY", "say ", "x", "1", ";", ";", "++", ",", "()a", "''", "#\n"]),
    "any token that matches": ('start: A B\nA: "a" | "ab"\nB: /b+c/ | "c"', "abc"),
    "a shorter token": ('start: ("a" | AB "c") "b"\nAB.2: "ab"', "abc"),
    "the first alternative of a regex": ("start: /a|ab/ /c+/", "abc"),
    "a regex in pieces": ('start: W+\nW: /(?!/ K /)/ /[a-c]/\nK: "ab" | "cc"', "abc"),
    "an ignored token that is used": ('start: "a" S "b" "c"?\nS: " "\n%ignore S', "abc "),
    "nested templates": ('start: two{two{A}}\ntwo{x}: x | x x\nA: "a"i', "aAb"),
    "counts": ('start: "a" ~ 2 ("b" | "c") ~ 0..2', "abc"),
    "escapes": (r'start: "\\" | "\x61\n" | "\d" | /\/\"/', '\\a\nd/"'),
    "overriding": ('%import common.INT\n%override INT: "a"\nstart: INT+', "a1"),
}


def is_accepted(parser, text):
    try:
        parser.parse(text)
    except lark.UnexpectedInput:
        return False
    return True


@pytest.mark.parametrize("case", CASES)
def test_verdicts_are_those_of_lark(case):
    grammar, pieces = CASES[case]
    rng, theirs = random.Random(case), lark.Lark(grammar)
    texts = {"".join(rng.choices(pieces, k=rng.randrange(6))) for _ in range(500)}
    accept = {text for text in texts if is_accepted(theirs, text)}
    assert accept - {""} and not judged(grammar, "lark", accept, texts - accept)


@pytest.mark.parametrize("module", LIBRARIES)
@pytest.mark.slow
def test_library_terminals_match_what_those_of_lark_do(module):
    pieces = [*"0019.eE+-_axobjr\"\"''\\ \t\r\n#\xa0é", "/*", "*/", "//", "--", '"""', "0x"]
    rng = random.Random(module)
    texts = ["".join(rng.choices(pieces, k=rng.randrange(1, 6))) for _ in range(3000)]
    for name, source in re.findall(r"(?m)^([A-Z]\w*): /(.*)/$", LIBRARIES[module]):
        (terminal,) = lark.Lark(f"%import {module}.{name}\nstart: {name}", lexer="basic").terminals
        ours, theirs = re.compile(source), re.compile(terminal.pattern.to_regexp())
        for text in texts:
            assert (ours.match(text) or [None])[0] == (theirs.match(text) or [None])[0], name


def test_indentation():
    grammar = r"""
start: stat+
stat: "a" ["(" "a"* ")"] _NEWLINE | "if" _NEWLINE _INDENT stat+ _DEDENT
_NEWLINE: /(\n *)+/
%declare _INDENT _DEDENT
%ignore " "
"""
    accept, reject = ["if\n a\n if\n   a(\na)\na\n", "if\n a\n"], ["if\na\n", "a\n a\n"]
    theirs = lark.Lark(grammar, parser="lalr", postlex=PythonIndenter())
    assert [text for text in accept + reject if is_accepted(theirs, text)] == accept
    assert not judged(grammar, "lark", accept, reject)


def test_the_indentation_decides_which_tokens_are_tried():
    grammar = r"""
start: (KEY _NL [_INDENT TEXT _NL _DEDENT])+
KEY: /[a-z]+/
TEXT: /[^\n ].*/
_NL: /\n */
%declare _INDENT _DEDENT
"""
    text = "a\n  some text\nb\nc\n"
    assert not judged(grammar, "lark", [text], ["a\nsome text\n"])
    tree = parser_of(grammar, family="lark").parse(text)
    assert [t.text for t in tree.children if t.kind == "KEY"] == ["a", "b", "c"]


def test_the_toy_has_only_hints():
    snapshot = snapshot_of(LARK)  # Known by its imports.
    assert snapshot.tree.notation.format.family == "lark" and not marks(snapshot)


@pytest.mark.parametrize(
    ("text", "code", "marked"),
    [
        ("start: missing", "undefined-symbol", "missing"),
        ("start: t{missing}\nt{x}: x", "undefined-symbol", "missing"),
        ('start: missing{"a"}', "undefined-symbol", "missing"),
        ('start: t{"a", "b"}\nt{x}: x', "syntax-error", 't{"a", "b"}'),
        ('start: "a"\n  "b"', "syntax-error", '"b"'),
        ("start: 'a'", "syntax-error", "'"),
        ("start: /(/", "syntax-error", "/(/"),
        ("start: Mixed", "syntax-error", "Mixed"),
        ('start: A\nA: "a" A?', "syntax-error", "A"),
        ("start: A\nA: /a*/", "empty-token", "A"),
        ('start: "a"\nstart: "b"', "syntax-error", "start"),
        ("start: A\n%import common.A", "bad-import", "A"),
    ],
)
def test_findings(text, code, marked):
    assert marks(snapshot_of(text, family="lark")) == [(code, marked)]
    with pytest.raises((lark.LarkError, re.error, regex.error, AssertionError)):
        lark.Lark(text)


def test_a_template_that_never_ends():
    text = 'start: t{"a"}\nt{x}: x | t{u{x}}\nu{x}: x'
    assert ("syntax-error", "t{u{x}}") in marks(snapshot_of(text, family="lark"))


@pytest.mark.parametrize(
    "text",
    [
        'start: start "," K -> more\n  | K\nK: "k"',
        'start: start "," K\n  | K | K "k"\nK: "k"',
        '?start: a "k" | "," // Both.\n?a: start "," | "k"\n',
        LARK,
    ],
)
def test_lark_loads_what_is_rewritten(text):
    fixed = make_ll1(snapshot_of(text, family="lark")).after
    formatted = apply_edits(fixed.text, format_edits(fixed.tree).edits)
    before, after = lark.Lark(text), lark.Lark(formatted)
    for sample in ("k", "k,k", "kk,k", ",", ",,k", "k,", "x = (1 + 2) ^ ()ab;", "x = ();"):
        assert is_accepted(before, sample) == is_accepted(after, sample)


def test_rename():
    snapshot = snapshot_of(LARK)
    assert renamed(snapshot, "expr:", "sum") == LARK.replace("expr", "sum")
    assert renamed(snapshot, "list{expr", "many") == LARK.replace("list", "many")
    with pytest.raises(Refusal, match="imported"):
        renamed(snapshot, "CNAME |", "WORD")


def test_a_regex_that_takes_too_long_is_stopped(monkeypatch):
    monkeypatch.setattr("grammar_ls.analysis.lexing.build_stated._SECONDS_TO_MATCH", 0.01)
    with pytest.raises(Refusal, match="ran past the limit"):
        Parsers(snapshot_of(r"start: /(a|aa)+\1b/", family="lark")).parse("a" * 90 + "cb")
