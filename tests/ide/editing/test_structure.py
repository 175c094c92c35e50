"""The outline, workspace search, folds, selections, calls and hints."""

import os
import re

import pytest

from grammar_ls.ide.config.settings import Config
from grammar_ls.ide.editing.calls import incoming_calls, outgoing_calls
from grammar_ls.ide.editing.folding import folds
from grammar_ls.ide.editing.inlay_hints import inlay_hints
from grammar_ls.ide.editing.outline import outline
from grammar_ls.ide.editing.selection import selections
from grammar_ls.ide.editing.workspace import SavedFiles, search
from grammar_ls.ide.snapshot import Snapshot
from grammar_ls.text.edits import Edit, Span, apply_edits
from tests.support import at_cursor, snapshot_of


def test_outline_joins_definitions_that_follow_each_other():
    text = "<a> ::= x\n<a> ::= y\n# note\n<b c> ::= z\n  | <a>\n<a> ::= w\n"
    assert [
        (symbol.name, symbol.detail, text[slice(*symbol.span)], text[slice(*symbol.head)])
        for symbol in outline(snapshot_of(text).tree)
    ] == [
        ("a", "x", "<a> ::= x\n<a> ::= y", "<a>"),
        ("b c", "z | <a>", "<b c> ::= z\n  | <a>", "<b c>"),
        ("a", "w", "<a> ::= w", "<a>"),
    ]


def test_saved_files_are_read_again_only_when_they_change(tmp_path):
    path, saved = tmp_path / "a.bnf", SavedFiles()
    path.write_text("<expr> ::= x\n<term> ::= y\n")
    heads = saved.heads(path, {})
    assert saved.heads(path, {}) is heads
    assert [name for name, *_ in search("<te", [("a", heads)])] == ["term"]
    path.write_text("<other> ::= x\n")
    assert saved.heads(path, {}).spans == {"other": Span(0, 7)}


def test_unreadable_files_have_no_heads(tmp_path):
    (tmp_path / "binary.bnf").write_bytes(bytes(range(256)))
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe.bnf")
    for name in ("binary.bnf", "pipe.bnf", "missing.bnf"):
        assert SavedFiles().heads(tmp_path / name, {}) is None


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("a -> b\n  | c\n\nd -> e\n", [(0, 1, False)]),
        ("a -> b\na -> c\n  | d\ne -> f\n", [(0, 2, False), (1, 2, False)]),
        ("# a\n# b\n\n# c\na -> b # d\n# e\n", [(0, 1, True)]),
        ('/* a\n b */\na ::= "+"\n  ( b\n  | c )*\n', [(0, 1, True), (2, 4, False), (3, 4, False)]),
        ('a ::= "+"\n  ( b\n  ) (\n  c )\n', [(0, 3, False), (1, 2, False)]),
        ("a -> b\r\n  | c\r\n", [(0, 1, False)]),
        ("", []),
    ],
)
def test_folds(text, expected):
    assert list(folds(snapshot_of(text))) == expected


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        (
            '# note\n<a> ::= "+" ( <b$0c> x | y )* | z\n',
            [
                "bc",
                "<bc>",
                "<bc> x",
                "<bc> x | y",
                "( <bc> x | y )",
                "( <bc> x | y )*",
                '"+" ( <bc> x | y )*',
                '"+" ( <bc> x | y )* | z',
                '<a> ::= "+" ( <bc> x | y )* | z',
                '# note\n<a> ::= "+" ( <bc> x | y )* | z',
                '# note\n<a> ::= "+" ( <bc> x | y )* | z\n',
            ],
        ),
        ("S → a$0Sb", ["S", "aSb", "S → aSb"]),
        ("a -> b # c$0d\n", ["# cd", "a -> b # cd\n"]),
        ("$0", [""]),
    ],
)
def test_selections(fixture, expected):
    snapshot, cursor = at_cursor(fixture)
    assert [snapshot.text[a:b] for a, b in selections(snapshot, cursor.start)] == expected


def test_calls():
    grammar = snapshot_of("S -> B A x A\nA -> A a\nB -> b\nA -> B\n").grammar

    def listed(calls):
        return [(call.rule.name, [span.start for span in call.spans]) for call in calls]

    assert listed(incoming_calls(grammar, "A")) == [("S", [7, 11]), ("A", [18])]
    assert listed(outgoing_calls(grammar, "A")) == [("A", [18]), ("B", [34])]
    assert listed(incoming_calls(grammar, "S")) == listed(outgoing_calls(grammar, "gone")) == []


def hinted(fixture, **settings):
    snapshot, span = at_cursor(fixture, **settings)
    hints = inlay_hints(snapshot, span)
    return apply_edits(snapshot.text, [Edit(h.offset, h.offset, f"«{h.label}»") for h in hints])


@pytest.mark.parametrize(
    ("fixture", "expected"),
    [
        ("$0S -> A b\nA -> a | ε$1", "S -> A b«{ a, b }»\nA -> a«{ a }» | ε«{ b }»"),
        ("$0S -> a b | a | c$1", "S -> a b«⚠ { a }» | a«⚠ { a }» | c«{ c }»"),
        ('$0s ::= ("+" | b) c? d$1', 's ::= ("+"«{ + }» | b«{ b }») c? d«{ +, b }»'),
        ("S -> a\n$0S -> b$1\nS -> c", "S -> a\nS -> b«{ b }»\nS -> c"),
        ('$0s ::= "+" ( a$1', 's ::= "+" ( a'),
    ],
)
def test_hints(fixture, expected):
    assert hinted(fixture, inlay_hints=True) == expected


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ('s ::= "let" n«{ let }»\nn ::= [a-z]+ | "_"', {}),
        ("s ::= /xy|z+/ s«{ x, z }»", {"lexer": "characters"}),
        ('start: l{A}«{ A }»\nl{x}: x | x x\nA: "a"\n%ignore WS\nWS: " "', {"family": "lark"}),
    ],
)
def test_tokens_regexes_and_templates_have_no_hints(text, settings):
    bare = re.sub("«.*?»", "", text)
    assert hinted(f"$0{bare}$1", inlay_hints=True, **settings) == text


def test_imported_alternatives_have_no_hints(tmp_path):
    (tmp_path / "lib.lark").write_text('a: "x" | "y"\n')
    text = '%import .lib.a\n%extend a: "z"\n'
    snapshot = Snapshot.of(text, Config({"inlay-hints": True}, path=tmp_path / "g.lark"))
    assert [hint.label for hint in inlay_hints(snapshot, Span(0, len(text)))] == ["{ z }"]


def test_hints_are_off_until_asked_for():
    assert hinted("$0S -> a$1") == "S -> a"
